package dev.saltus.fuzz;

import dev.saltus.v1.Model;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Signal;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Consumer;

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
    model
        .putSizes("n", 3)
        .putParameters("A[1]", 1)
        .putParameters("A[2]", 2)
        .putParameters("A[3]", 4);
    model
        .addStatesBuilder()
        .setName("T[i]")
        .setEach("i in 1..n")
        .setInitial("i")
        .setDerivative("-T[i]");
    model
        .addTablesBuilder()
        .setName("f")
        .addAllX(List.of(0.0, 1.0))
        .addAllValues(List.of(1.0, 3.0));
    model.addComponentsBuilder().setName("r").setType("relay").putInputs("input", "y");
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

    // And as a period, a range, a name, a key, and the law of an array's members.
    Model sound = model.clearEvents().build();
    List<Consumer<Model.Builder>> places =
        List.of(
            own -> own.addEventsBuilder().setEvery(text).putReset("x", "-x/2"),
            own -> own.getStatesBuilder(2).setEach(text),
            own -> own.getStatesBuilder(2).setName(text),
            own -> own.addEventsBuilder().addAt("0.5").putReset(text, "1"),
            own -> own.getStatesBuilder(2).setDerivative(text));
    Model.Builder changed = sound.toBuilder();
    places.get(input.length % places.size()).accept(changed);
    Tasks.run(problem.setModel(changed).build());
  }
}
