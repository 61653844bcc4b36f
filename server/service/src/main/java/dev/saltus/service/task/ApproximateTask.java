package dev.saltus.service.task;

import dev.saltus.engine.model.Plant;
import dev.saltus.engine.pwa.Guard;
import dev.saltus.engine.pwa.approximation.Approximator;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import dev.saltus.internal.Scenario;
import dev.saltus.service.message.AffineWriter;
import dev.saltus.service.message.ApproximationReader;
import dev.saltus.service.message.ResultWriter;
import dev.saltus.service.message.ScenarioReader;
import dev.saltus.v1.ApproximateRequest;
import dev.saltus.v1.ApproximateResponse;
import dev.saltus.v1.Approximation;
import dev.saltus.v1.ApproximationReport;
import dev.saltus.v1.Input;
import dev.saltus.v1.Model;
import dev.saltus.v1.Result;
import dev.saltus.v1.State;
import java.util.Map;
import java.util.function.Consumer;

/** The Approximate RPC. */
public final class ApproximateTask implements Task<ApproximateRequest, ApproximateResponse> {
  private static final String PATH = "approximate";

  @Override
  public ApproximateResponse run(
      ApproximateRequest request, Call call, Consumer<ApproximateResponse> progress) {
    long start = System.nanoTime();
    Approximator task = prepare(request.getModel(), request.getApproximate(), call);
    Result.Builder result = Result.newBuilder().addAllWarnings(task.plant().warnings());
    Termination termination;
    try {
      Approximator.Outcome outcome = task.run(call.budget());
      write(outcome, task.plant(), request, result);
      termination = outcome.termination();
    } catch (NumericalFailure failure) {
      termination = failure.termination();
    }
    result.mergeFrom(ResultWriter.begin(termination, start).build());
    return ApproximateResponse.newBuilder().setResult(result).build();
  }

  /** Checks a request, and throws if it has faults. */
  static Approximator prepare(Model model, Approximation task, Call call) {
    Faults faults = new Faults();
    ScenarioReader reader = new ScenarioReader(Scenario.of(task), PATH, call.limits(), faults);
    return new Approximator(
        reader.plant(model),
        reader.integrator(),
        ApproximationReader.read(task, PATH, faults),
        call.compiler(),
        faults);
  }

  private static void write(
      Approximator.Outcome outcome,
      Plant plant,
      ApproximateRequest request,
      Result.Builder result) {
    Model.Builder model =
        AffineWriter.model(request.getModel(), plant.scenario().parameters(), outcome.dynamics());
    narrowBounds(model, outcome.ranges());
    ApproximationReport.Builder report =
        result
            .addAllWarnings(outcome.warnings())
            .getApproximationBuilder()
            .setModel(model)
            .setCells(outcome.cells())
            .addAllUnpartitioned(outcome.unpartitioned())
            .putAllRateErrors(outcome.rateErrors());
    if (outcome.comparison() != null) {
      report.setComparison(AffineWriter.comparison(result, outcome.comparison()));
    }
  }

  /** An optimisation holds bounds, and so stays where the pieces are. */
  private static void narrowBounds(Model.Builder model, Map<String, Guard.Range> ranges) {
    for (State.Builder state : model.getStatesBuilderList()) {
      Guard.Range range = ranges.get(state.getName());
      if (range != null) {
        state.setMin(state.hasMin() ? Math.max(state.getMin(), range.min()) : range.min());
        state.setMax(state.hasMax() ? Math.min(state.getMax(), range.max()) : range.max());
      }
    }
    for (Input.Builder input : model.getInputsBuilderList()) {
      Guard.Range range = ranges.get(input.getName());
      if (range != null) {
        input.setMin(input.hasMin() ? Math.max(input.getMin(), range.min()) : range.min());
        input.setMax(input.hasMax() ? Math.min(input.getMax(), range.max()) : range.max());
      }
    }
  }
}
