package dev.saltus.benchmarks;

import dev.saltus.sdk.Problem;
import dev.saltus.sdk.Result;
import dev.saltus.sdk.RunOptions;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.mpc.Controller;
import dev.saltus.sdk.mpc.Sample;
import dev.saltus.sdk.mpc.SimulatedPlant;
import dev.saltus.sdk.mpc.Step;
import dev.saltus.service.SaltusServer;
import dev.saltus.v1.State;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Times calls through the SDK and gRPC to a server on loopback. */
final class OverSocket {
  private OverSocket() {}

  private static void withClient(Consumer<SaltusClient> work) {
    try (SaltusServer server = SaltusServer.embedded();
        SaltusClient client = SaltusClient.connect("127.0.0.1:" + server.port())) {
      work.accept(client);
    }
  }

  /** Closes a control task's loop again and again to warm up, and then times each step of one. */
  static void loop(dev.saltus.v1.Problem problem, double seconds, Readings readings) {
    withClient(
        client -> {
          // A cold JVM finds no plan within a short time limit.
          dev.saltus.v1.Problem.Builder unhurried = problem.toBuilder();
          unhurried.getControlBuilder().getSolverBuilder().clearTimeLimit();
          Readings.repeatFor(
              seconds * 0.8, () -> closeLoop(client, unhurried.build(), new Readings()));
          Readings.repeatFor(seconds * 0.2, () -> closeLoop(client, problem, new Readings()));
          closeLoop(client, problem, readings);
        });
  }

  private static void closeLoop(
      SaltusClient client, dev.saltus.v1.Problem message, Readings readings) {
    Problem<Result> problem = Problem.fromProto(message);
    Controller controller = Controller.of(problem).open(client);
    SimulatedPlant plant = SimulatedPlant.of(client, problem);
    long samples = Math.round(message.getControl().getRunFor() / controller.samplePeriod());
    for (long k = 0; k < samples; k++) {
      double time = k * controller.samplePeriod();
      Map<String, Double> measured = plant.measure(time);
      Sample sample = Sample.at(time);
      for (State state : message.getModel().getStatesList()) {
        sample = sample.state(state.getName(), measured.getOrDefault(state.getName(), Double.NaN));
      }
      long start = System.nanoTime();
      Step step = controller.step(sample);
      readings.add("seconds", (System.nanoTime() - start) / 1e9);
      readings.add("fallback", step.isFallback() ? 1 : 0);
      step.plan().ifPresent(plan -> readings.add("engine", plan.seconds()));
      step.plan().ifPresent(plan -> readings.add("planned", plan.toProto().getObjective()));
      measured.forEach((name, value) -> readings.add("at " + name, value));
      step.inputs().forEach((name, value) -> readings.add("applied " + name, value));
      plant.apply(step);
    }
    plant.measure(message.getControl().getRunFor());
    readings.addAnswer(plant.history().toProto());
  }

  /**
   * Each call scales every derivative by another number next to 1, so none finds its code cached.
   */
  static void freshModels(dev.saltus.v1.Problem problem, double seconds, Readings readings) {
    AtomicInteger count = new AtomicInteger();
    withClient(
        client -> {
          Consumer<Readings> call =
              into -> {
                dev.saltus.v1.Problem.Builder changed = problem.toBuilder();
                double factor = 1 + count.incrementAndGet() * Math.ulp(1.0);
                for (State.Builder state : changed.getModelBuilder().getStatesBuilderList()) {
                  state.setDerivative(factor + " * (" + state.getDerivative() + ")");
                }
                long start = System.nanoTime();
                Result result = client.run(Problem.fromProto(changed.build()));
                into.add("seconds", (System.nanoTime() - start) / 1e9);
                into.addAnswer(result.toProto());
              };
          Readings.repeatFor(seconds * 2 / 3, () -> call.accept(new Readings()));
          Readings.repeatFor(seconds / 3, () -> call.accept(readings));
        });
  }

  static void stream(dev.saltus.v1.Problem problem, Readings readings) {
    AtomicLong points = new AtomicLong();
    RunOptions counting =
        RunOptions.defaults().onBatch(batch -> points.addAndGet(batch.trajectory().times().length));
    withClient(
        client -> {
          long start = System.nanoTime();
          readings.addAnswer(client.run(Problem.fromProto(problem), counting).toProto());
          readings.add("seconds", (System.nanoTime() - start) / 1e9);
          readings.add("points", (double) points.get());
        });
  }
}
