package dev.saltus.service.task;

import com.google.common.primitives.Doubles;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.simulation.Batch;
import dev.saltus.engine.simulation.Recorder;
import dev.saltus.engine.simulation.SimulationSpec;
import dev.saltus.engine.simulation.Simulator;
import dev.saltus.engine.simulation.SmoothingError;
import dev.saltus.internal.Scenario;
import dev.saltus.service.message.ResultWriter;
import dev.saltus.service.message.ScenarioReader;
import dev.saltus.v1.Model;
import dev.saltus.v1.Result;
import dev.saltus.v1.Sensitivity;
import dev.saltus.v1.SensitivitySeries;
import dev.saltus.v1.SensitivityTarget;
import dev.saltus.v1.SimulateRequest;
import dev.saltus.v1.SimulateResponse;
import dev.saltus.v1.Simulation;
import java.util.List;
import java.util.function.Consumer;

/** The Simulate RPC. */
public final class SimulateTask implements Task<SimulateRequest, SimulateResponse> {
  private static final String PATH = "simulate";

  @Override
  public SimulateResponse run(
      SimulateRequest request, Call call, Consumer<SimulateResponse> progress) {
    long start = System.nanoTime();
    Simulator simulator = prepare(request.getModel(), request.getSimulate(), call);
    List<String> targets = simulator.targets();
    Consumer<Batch> sink =
        batch ->
            progress.accept(SimulateResponse.newBuilder().setBatch(write(batch, targets)).build());
    Simulator.Outcome outcome =
        simulator.run(call.budget(), request.getStreamBatches() ? sink : null);

    Result.Builder result =
        Result.newBuilder().addAllWarnings(simulator.system().plant().warnings());
    ResultWriter.addRun(result, outcome.run(), targets);
    for (Simulator.Sensitivity found : outcome.sensitivities()) {
      result.addSensitivities(
          Sensitivity.newBuilder().setOf(found.of()).setTo(found.to()).setValue(found.value()));
    }
    if (request.getSimulate().getIntegrator().hasSmoothing() && outcome.termination().usable()) {
      addSmoothingError(result, simulator, call);
    }
    result.mergeFrom(ResultWriter.begin(outcome.termination(), start).build());
    return SimulateResponse.newBuilder().setResult(result).build();
  }

  /** Checks a request, and throws if it has faults. */
  static Simulator prepare(Model model, Simulation task, Call call) {
    Faults faults = new Faults();
    ScenarioReader reader =
        new ScenarioReader(Scenario.of(task), PATH, call.limits().forSparseMethods(), faults);
    Plant plant = reader.plant(model);
    IntegratorSpec integrator = reader.integrator();
    if (!task.hasEndTime()) {
      faults.add(PATH + ".end_time", "an end time is required");
    }
    if (integrator.hasFixedSteps() && !task.getIntegrator().hasSteps()) {
      faults.add(
          PATH + ".integrator.steps",
          "a simulation under rk4 or collocation needs a number of steps");
    }
    if (task.hasSamplePeriod()) {
      faults.requirePositive(PATH + ".sample_period", task.getSamplePeriod());
    }
    call.limits().checkDataRows(task.getSampleTimesCount());
    call.limits().checkDataRows(Integer.toUnsignedLong(task.getMaxPoints()));
    SimulationSpec spec =
        new SimulationSpec(
            task.hasEndTime() ? task.getEndTime() : plant.startTime(),
            targetsOf(task),
            task.getSampleTimesList(),
            task.getSamplePeriod(),
            task.hasMaxPoints()
                ? task.getMaxPoints()
                : Math.max(Recorder.DEFAULT_POINTS, task.getSampleTimesCount() + 1));
    return new Simulator(plant, integrator, spec, call.compiler(), faults);
  }

  private static List<String> targetsOf(Simulation task) {
    return task.getSensitivitiesList().stream().map(SensitivityTarget::getName).toList();
  }

  private static void addSmoothingError(Result.Builder result, Simulator simulator, Call call) {
    result.getSmoothingErrorBuilder().addAllExactSwitches(simulator.system().exactSwitches());
    try {
      SmoothingError error = simulator.smoothingError(call.budget());
      result.getSmoothingErrorBuilder().putAllPeak(error.peak()).putAllAtEnd(error.atEnd());
    } catch (NumericalFailure failure) {
      result.addWarnings(
          "The error of smoothing is unknown, because the exact model could not be followed. "
              + failure.getMessage());
    }
  }

  private static dev.saltus.v1.Batch write(Batch batch, List<String> targets) {
    dev.saltus.v1.Batch.Builder message =
        dev.saltus.v1.Batch.newBuilder().setTrajectory(ResultWriter.trajectory(batch.points()));
    for (int i = 0; i < batch.tangents().size(); i++) {
      message.addSensitivities(
          SensitivitySeries.newBuilder()
              .setOf(batch.points().names().get(i / targets.size()))
              .setTo(targets.get(i % targets.size()))
              .addAllValues(Doubles.asList(batch.tangents().get(i))));
    }
    batch.events().forEach(event -> message.addEvents(ResultWriter.occurrence(event, targets)));
    return message.build();
  }
}
