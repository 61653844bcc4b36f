package dev.saltus.engine.run;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * One way of looking for an answer, and when it is worth trying. A solver's policy is an ordered
 * list of these.
 *
 * @param name what the {@link Trace} calls its attempts
 * @param <S> the state of a solve, which holds the best answer so far
 */
public record Strategy<S>(String name, Predicate<S> applies, Consumer<S> run) {
  /** Runs each strategy that applies when its turn comes. */
  public static <S> void runInOrder(List<Strategy<S>> strategies, S solve, Trace trace) {
    for (Strategy<S> strategy : strategies) {
      if (trace.allows(strategy.name) && strategy.applies.test(solve)) {
        trace.begin(strategy.name);
        strategy.run.accept(solve);
      }
    }
  }
}
