package dev.saltus.service.message.control;

import static dev.saltus.service.message.Fields.count;

import dev.saltus.engine.nlp.SqpIteration;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.strategy.PenaltyRound;
import dev.saltus.engine.ocp.strategy.Progress;
import dev.saltus.v1.Iteration;
import dev.saltus.v1.IterationFilter;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Sends the iterations of a planner that a filter asks for. */
public final class IterationWriter implements Progress {
  private final ControlProblem problem;
  private final SolutionWriter writer;
  private final IterationFilter filter;
  private final Consumer<Iteration> sink;
  private SqpIteration last = new SqpIteration(0, 0, 0, 0, 0);
  private Source source = new Source(0, "", 0);

  public IterationWriter(ControlProblem problem, IterationFilter filter, Consumer<Iteration> sink) {
    this.problem = problem;
    this.writer = new SolutionWriter(problem, problem.plant().startTime());
    this.filter = filter;
    this.sink = sink;
  }

  @Override
  public void iterated(SqpIteration iteration, Source from, Supplier<Plan> iterate) {
    last = iteration;
    source = from;
    if (iteration.number() % Math.max(1, count(filter.getEvery())) == 0) {
      Iteration.Builder message = write(iterate);
      sink.accept(
          (from.steepness() > 0 ? message.setSmoothing(from.steepness()) : message).build());
    }
  }

  @Override
  public void finished(PenaltyRound round, Plan iterate) {
    sink.accept(write(() -> iterate).setPenaltyRound(writer.round(round)).build());
  }

  private Iteration.Builder write(Supplier<Plan> iterate) {
    Iteration.Builder message =
        Iteration.newBuilder()
            .setNumber(last.number())
            .setObjective(problem.asWritten(last.objective()))
            .setViolation(last.violation())
            .setOptimality(last.optimality())
            .setStep(last.step())
            .setAttempt(source.attempt())
            .setStrategy(source.strategy());
    if (filter.getWithIterate()) {
      Plan plan = iterate.get();
      message.setControls(writer.controls(plan)).putAllParameters(writer.unknowns(plan));
    }
    return message;
  }
}
