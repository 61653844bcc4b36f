package dev.saltus.benchmarks;

import com.sun.management.ThreadMXBean;
import dev.saltus.engine.expression.FunctionCache;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Limits;
import dev.saltus.service.task.ApproximateTask;
import dev.saltus.service.task.Call;
import dev.saltus.service.task.DifferentiateTask;
import dev.saltus.service.task.EstimateTask;
import dev.saltus.service.task.OptimizeTask;
import dev.saltus.service.task.SimulateTask;
import dev.saltus.v1.ApproximateRequest;
import dev.saltus.v1.DifferentiateRequest;
import dev.saltus.v1.EstimateRequest;
import dev.saltus.v1.Model;
import dev.saltus.v1.OptimizeRequest;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Result;
import dev.saltus.v1.SimulateRequest;
import java.lang.management.ManagementFactory;

/** Times a task from its request message to its result message, without the network. */
final class InEngine {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private final Problem problem;
  private final FunctionCache cache = new FunctionCache(5_000_000);

  private InEngine(Problem problem) {
    this.problem = problem;
  }

  /** Warms up for two thirds of the time and measures in the rest. With no time, runs once. */
  static void measure(Problem problem, double seconds, Readings readings) {
    InEngine engine = new InEngine(problem);
    readings.addAnswer(engine.timed("first", readings));
    Readings.repeatFor(seconds * 2 / 3, engine::run);
    Readings.repeatFor(seconds / 3, () -> engine.timed("seconds", readings));
  }

  private Result timed(String name, Readings readings) {
    long allocated = THREADS.getCurrentThreadAllocatedBytes();
    long worked = THREADS.getCurrentThreadCpuTime();
    long start = System.nanoTime();
    Result result = run();
    readings.add(name, (System.nanoTime() - start) / 1e9);
    readings.add(
        name.equals("first") ? "first cpu" : "cpu",
        (THREADS.getCurrentThreadCpuTime() - worked) / 1e9);
    readings.add("bytes", (double) (THREADS.getCurrentThreadAllocatedBytes() - allocated));
    return result;
  }

  private Result run() {
    Limits usual = Limits.defaults();
    Limits limits = usual.withThreads(Integer.getInteger("threads", usual.threads()));
    return run(problem, new Call(Budget.unlimited().limitedTo(600), limits, cache));
  }

  static Result run(Problem problem, Call call) {
    Model model = problem.getModel();
    return switch (problem.getTaskCase()) {
      case SIMULATE ->
          new SimulateTask()
              .run(
                  SimulateRequest.newBuilder()
                      .setModel(model)
                      .setSimulate(problem.getSimulate())
                      .build(),
                  call,
                  unused -> {})
              .getResult();
      case GRADIENT ->
          new DifferentiateTask()
              .run(
                  DifferentiateRequest.newBuilder()
                      .setModel(model)
                      .setGradient(problem.getGradient())
                      .build(),
                  call,
                  unused -> {})
              .getResult();
      case OPTIMIZE ->
          new OptimizeTask()
              .run(
                  OptimizeRequest.newBuilder()
                      .setModel(model)
                      .setOptimize(problem.getOptimize())
                      .build(),
                  call,
                  unused -> {})
              .getResult();
      case ESTIMATE ->
          new EstimateTask()
              .run(
                  EstimateRequest.newBuilder()
                      .setModel(model)
                      .setEstimate(problem.getEstimate())
                      .build(),
                  call,
                  unused -> {})
              .getResult();
      case APPROXIMATE ->
          new ApproximateTask()
              .run(
                  ApproximateRequest.newBuilder()
                      .setModel(model)
                      .setApproximate(problem.getApproximate())
                      .build(),
                  call,
                  unused -> {})
              .getResult();
      default -> throw new IllegalArgumentException("not timed here: " + problem.getTaskCase());
    };
  }
}
