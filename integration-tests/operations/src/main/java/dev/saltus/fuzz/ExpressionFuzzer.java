package dev.saltus.fuzz;

import dev.saltus.v1.Model;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Signal;
import java.nio.charset.StandardCharsets;

/** Takes text through the parser, the derivatives and the compiler, and then runs it. */
public final class ExpressionFuzzer {
  private ExpressionFuzzer() {}

  /** Loads and instruments the engine, which would otherwise count against the first input. */
  public static void fuzzerInitialize() {
    fuzzerTestOneInput("-k*abs(x)".getBytes(StandardCharsets.UTF_8));
  }

  public static void fuzzerTestOneInput(byte[] input) {
    String text = new String(input, StandardCharsets.UTF_8);
    Problem.Builder problem = Problem.newBuilder();
    Model.Builder model = problem.getModelBuilder().putParameters("k", 2);
    model.addInputsBuilder().setName("u");
    model.addStatesBuilder().setName("x").setInitial("0.5").setDerivative(text);
    model.addStatesBuilder().setName("y").setInitial("0").setDerivative("x - y");
    problem
        .getSimulateBuilder()
        .setEndTime(1)
        .putInputs("u", Signal.newBuilder().setValue("1").build())
        .addSensitivitiesBuilder()
        .setName("k");
    Tasks.run(problem.build());

    // The same text where a condition belongs.
    model.getStatesBuilder(0).setDerivative("k*u");
    model.addEventsBuilder().setWhen(text).putReset("x", "-x/2");
    Tasks.run(problem.build());
  }
}
