package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.nlp.SqpIteration;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.verify.Attempt;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Counts and reports the iterations of a planner, and records its attempts in the trace. */
final class AttemptLog {
  private final Trace trace;
  private final Progress progress;
  private final List<Plan> plans = new ArrayList<>();
  private String strategy = "";
  private int iterations;
  private int reported = -1;

  /** The iterations and the time at the end of the last attempt. */
  private int recorded;

  private long since = System.nanoTime();

  AttemptLog(Trace trace, Progress progress) {
    this.trace = trace;
    this.progress = progress;
  }

  int iterations() {
    return iterations;
  }

  /** That of each attempt. */
  List<Plan> plans() {
    return List.copyOf(plans);
  }

  /** Does the work of a strategy, which may call on others. */
  void under(String name, Runnable work) {
    String outer = strategy;
    strategy = name;
    work.run();
    if (iterations > recorded && outer.isEmpty()) {
      // What is left was screened and dropped, so it gave no plan.
      record(Double.NaN, Reason.STALLED);
    }
    strategy = outer;
  }

  /** Ends an attempt, which takes in all the work since the one before. */
  Attempt record(Attempt attempt) {
    plans.add(attempt.plan());
    record(attempt.assessment().objective(), attempt.ending());
    return attempt;
  }

  private void record(double objective, Reason ending) {
    trace.record(strategy, iterations - recorded, since, objective, ending);
    recorded = iterations;
    since = System.nanoTime();
  }

  /** Hears one solve. The starting point of a later one is not an iteration of its own. */
  Consumer<SqpIteration> listener(double steepness, Supplier<Plan> iterate) {
    int before = iterations;
    Progress.Source source = new Progress.Source(trace.attempts(), strategy, steepness);
    return own -> {
      iterations = before + own.number();
      if (iterations > reported) {
        reported = iterations;
        progress.iterated(
            new SqpIteration(
                iterations, own.objective(), own.violation(), own.optimality(), own.step()),
            source,
            iterate);
      }
    };
  }
}
