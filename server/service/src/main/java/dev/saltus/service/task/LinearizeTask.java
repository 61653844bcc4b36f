package dev.saltus.service.task;

import dev.saltus.engine.linearization.Linearization;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.internal.Scenario;
import dev.saltus.service.message.AffineWriter;
import dev.saltus.service.message.ResultWriter;
import dev.saltus.service.message.ScenarioReader;
import dev.saltus.v1.LinearizationReport;
import dev.saltus.v1.LinearizeRequest;
import dev.saltus.v1.LinearizeResponse;
import dev.saltus.v1.Model;
import dev.saltus.v1.Result;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** The Linearize RPC. */
public final class LinearizeTask implements Task<LinearizeRequest, LinearizeResponse> {
  private static final String PATH = "linearize";

  @Override
  public LinearizeResponse run(
      LinearizeRequest request, Call call, Consumer<LinearizeResponse> progress) {
    long start = System.nanoTime();
    Linearization task = prepare(request.getModel(), request.getLinearize(), call);
    Result.Builder result = Result.newBuilder().addAllWarnings(task.plant().warnings());
    Termination termination;
    try {
      Linearization.Outcome outcome = task.run(call.budget());
      write(outcome, task.plant(), request.getModel(), result);
      termination = outcome.termination();
    } catch (NumericalFailure failure) {
      termination = failure.termination();
    }
    result.mergeFrom(ResultWriter.begin(termination, start).build());
    return LinearizeResponse.newBuilder().setResult(result).build();
  }

  /** Checks a request, and throws if it has faults. */
  static Linearization prepare(Model model, dev.saltus.v1.Linearization task, Call call) {
    Faults faults = new Faults();
    ScenarioReader reader = new ScenarioReader(Scenario.of(task), PATH, call.limits(), faults);
    Linearization.Spec spec =
        new Linearization.Spec(
            task.getAtMap(),
            task.getMode(),
            task.getOutputsList().stream()
                .map(output -> new Linearization.Output(output.getName(), output.getExpression()))
                .toList(),
            task.hasSamplePeriod()
                ? OptionalDouble.of(task.getSamplePeriod())
                : OptionalDouble.empty(),
            task.hasEndTime() ? OptionalDouble.of(task.getEndTime()) : OptionalDouble.empty());
    return new Linearization(
        reader.plant(model), reader.integrator(), spec, call.compiler(), faults);
  }

  private static void write(
      Linearization.Outcome outcome, Plant plant, Model model, Result.Builder result) {
    LinearizationReport.Builder report =
        result
            .addAllWarnings(outcome.warnings())
            .getLinearizationBuilder()
            .addAllStates(plant.stateNames())
            .addAllInputs(outcome.dynamics().inputs())
            .putAllPoint(outcome.point())
            .setMode(outcome.mode())
            .setSteady(outcome.steady())
            .setOutputs(AffineWriter.outputs(outcome.outputNames(), outcome.outputs()))
            .setModel(
                AffineWriter.everyPart(
                    AffineWriter.model(model, plant.scenario().parameters(), outcome.dynamics()),
                    Model.Builder::clearEvents));
    if (outcome.continuous() != null) {
      report.setContinuous(AffineWriter.dynamics(outcome.continuous()));
      report.setStability(AffineWriter.stability(outcome.continuous().spectrum()));
    }
    if (outcome.discrete() != null) {
      report.setDiscrete(AffineWriter.dynamics(outcome.discrete()));
      report.setStability(AffineWriter.stability(outcome.discrete().spectrum()));
    }
    if (outcome.comparison() != null) {
      report.setComparison(AffineWriter.comparison(result, outcome.comparison()));
    }
  }
}
