package dev.saltus.service.task;

import com.google.common.primitives.Doubles;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.simulation.GradientSpec;
import dev.saltus.engine.simulation.Gradients;
import dev.saltus.internal.Scenario;
import dev.saltus.service.message.ResultWriter;
import dev.saltus.service.message.ScenarioReader;
import dev.saltus.v1.DifferentiateRequest;
import dev.saltus.v1.DifferentiateResponse;
import dev.saltus.v1.FunctionalGradient;
import dev.saltus.v1.Gradient;
import dev.saltus.v1.Model;
import dev.saltus.v1.Result;
import dev.saltus.v1.Series;
import dev.saltus.v1.Trajectory;
import java.util.List;
import java.util.function.Consumer;

/** The Differentiate RPC. */
public final class DifferentiateTask implements Task<DifferentiateRequest, DifferentiateResponse> {
  private static final String PATH = "gradient";

  @Override
  public DifferentiateResponse run(
      DifferentiateRequest request, Call call, Consumer<DifferentiateResponse> progress) {
    long start = System.nanoTime();
    Gradients task = prepare(request.getModel(), request.getGradient(), call);
    Gradients.Outcome outcome = task.run(call.budget());
    Result.Builder result =
        ResultWriter.begin(outcome.termination(), start)
            .addAllWarnings(task.plant().warnings())
            .addAllWarnings(outcome.warnings());
    outcome.gradients().forEach(gradient -> result.addGradients(write(gradient)));
    outcome.events().forEach(event -> result.addEvents(ResultWriter.occurrence(event, List.of())));
    return DifferentiateResponse.newBuilder().setResult(result).build();
  }

  /** Checks a request, and throws if it has faults. */
  static Gradients prepare(Model model, Gradient task, Call call) {
    Faults faults = new Faults();
    ScenarioReader reader =
        new ScenarioReader(Scenario.of(task), PATH, call.limits().forSparseMethods(), faults);
    Plant plant = reader.plant(model);
    if (task.getMethod() == Gradient.Method.UNRECOGNIZED) {
      faults.add(PATH + ".method", "unknown method " + task.getMethodValue());
    }
    GradientSpec spec =
        new GradientSpec(
            read(task.getControls()),
            task.getOfList().stream()
                .map(
                    of ->
                        new GradientSpec.Functional(
                            of.getName(), of.getTerminal(), of.getIntegral(), of.getSum()))
                .toList(),
            switch (task.getMethod()) {
              case METHOD_FORWARD -> GradientSpec.Method.FORWARD;
              case METHOD_ADJOINT -> GradientSpec.Method.ADJOINT;
              default -> GradientSpec.Method.AUTOMATIC;
            });
    return new Gradients(plant, reader.integrator(), spec, call.compiler(), faults);
  }

  private static dev.saltus.engine.simulation.Series read(Trajectory controls) {
    List<Series> series = controls.getSeriesList();
    return new dev.saltus.engine.simulation.Series(
        series.stream().map(Series::getName).toList(),
        series.stream().map(Series::getUnit).toList(),
        Doubles.toArray(controls.getTimesList()),
        series.stream().map(one -> Doubles.toArray(one.getValuesList())).toArray(double[][]::new));
  }

  private static FunctionalGradient write(Gradients.Gradient gradient) {
    FunctionalGradient.Builder message =
        FunctionalGradient.newBuilder()
            .setName(gradient.name())
            .setValue(gradient.value())
            .addAllByIntervalLengths(gradient.byLengths())
            .putAllByParameters(gradient.byParameters())
            .putAllByInitialState(gradient.byInitialState());
    gradient
        .byControls()
        .forEach(
            (name, values) ->
                message.addByControls(Series.newBuilder().setName(name).addAllValues(values)));
    return message.build();
  }
}
