package dev.saltus.service.task;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.steady.Equilibrium;
import dev.saltus.engine.steady.SteadyStates;
import dev.saltus.internal.Scenario;
import dev.saltus.service.message.AffineWriter;
import dev.saltus.service.message.ResultWriter;
import dev.saltus.service.message.ScenarioReader;
import dev.saltus.v1.FindSteadyStateRequest;
import dev.saltus.v1.FindSteadyStateResponse;
import dev.saltus.v1.Model;
import dev.saltus.v1.Result;
import dev.saltus.v1.SteadyState;
import dev.saltus.v1.SteadyStateReport;
import java.util.function.Consumer;

/** The FindSteadyState RPC. */
public final class FindSteadyStateTask
    implements Task<FindSteadyStateRequest, FindSteadyStateResponse> {
  private static final String PATH = "steady_state";

  @Override
  public FindSteadyStateResponse run(
      FindSteadyStateRequest request, Call call, Consumer<FindSteadyStateResponse> progress) {
    long start = System.nanoTime();
    SteadyStates search = prepare(request.getModel(), request.getSteadyState(), call);
    SteadyStates.Outcome outcome = search.run(call.budget());
    Result.Builder result =
        ResultWriter.begin(outcome.termination(), start)
            .addAllWarnings(search.plant().warnings())
            .addAllWarnings(outcome.warnings());
    SteadyStateReport.Builder report = result.getSteadyStateBuilder().setUnique(outcome.unique());
    for (Equilibrium found : outcome.equilibria()) {
      report
          .addEquilibriaBuilder()
          .putAllStates(found.states())
          .putAllInputs(found.inputs())
          .putAllOutputs(found.outputs())
          .setMode(found.mode())
          .setStability(AffineWriter.stability(found.spectrum()))
          .addAllEigenvalues(AffineWriter.eigenvalues(found.spectrum()))
          .addAllUndetermined(found.undetermined());
    }
    if (!outcome.equilibria().isEmpty()) {
      Equilibrium first = outcome.equilibria().get(0);
      var snapshot = result.getFinalStateBuilder().setTime(search.plant().startTime());
      snapshot.putAllStates(first.states()).setMode(first.mode());
      for (ModelSpec.Algebraic algebraic : search.plant().model().algebraics()) {
        snapshot.putStates(algebraic.name(), first.outputs().getOrDefault(algebraic.name(), 0.0));
      }
    }
    return FindSteadyStateResponse.newBuilder().setResult(result).build();
  }

  /** Checks a request, and throws if it has faults. */
  static SteadyStates prepare(Model model, SteadyState task, Call call) {
    Faults faults = new Faults();
    Plant plant = new ScenarioReader(Scenario.of(task), PATH, call.limits(), faults).plant(model);
    if (task.hasIntegrator()) {
      faults.add(PATH + ".integrator", "nothing is integrated in this task");
    }
    return new SteadyStates(plant, task.getFixMap(), task.getMode(), call.compiler(), faults);
  }
}
