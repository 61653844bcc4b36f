package dev.saltus.service.task;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.ModelLint;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.service.message.ModelReader;
import dev.saltus.service.message.OutlineWriter;
import dev.saltus.service.message.data.TaskData;
import dev.saltus.v1.Model;
import dev.saltus.v1.Problem;
import dev.saltus.v1.ValidateRequest;
import dev.saltus.v1.ValidateResponse;
import java.util.List;
import java.util.function.Consumer;

/** The Validate RPC. */
public final class ValidateTask implements Task<ValidateRequest, ValidateResponse> {
  @Override
  public ValidateResponse run(
      ValidateRequest request, Call call, Consumer<ValidateResponse> progress) {
    TaskData.Aligned<Problem> data = TaskData.align(request.getProblem(), call.limits());
    checkTask(data.message(), call);
    Faults faults = new Faults();
    Limits limits = call.limits().forSparseMethods();
    ModelSpec model = ModelReader.read(request.getProblem().getModel(), limits, faults);
    Plant plant = new Plant(model, ScenarioSpec.builder("").build(), limits, faults);
    faults.throwIfAny();
    HybridSystem.Additions nothing = new HybridSystem.Additions(List.of(), List.of(), List.of());
    HybridSystem system = new HybridSystem(plant, nothing, true, 0, call.compiler());
    return ValidateResponse.newBuilder()
        .addAllStates(plant.stateNames())
        .addAllInputs(plant.inputs().stream().map(Channel::name).toList())
        .addAllParameters(model.parameters().keySet())
        .addAllDefinitions(model.definitions().stream().map(ModelSpec.Definition::name).toList())
        .addAllAlgebraics(model.algebraics().stream().map(ModelSpec.Algebraic::name).toList())
        .addAllModes(plant.modes())
        .addAllEvents(
            plant.events().stream()
                .filter(event -> event.effect() != Event.Effect.FAIL)
                .map(Event::name)
                .toList())
        .addAllSwitches(
            system.surfaces().stream().map(surface -> surface.describe(0)).distinct().toList())
        .setOutline(OutlineWriter.write(plant))
        .setDiscreteTime(plant.isDiscrete())
        .setStartDate(data.startDate())
        .addAllWarnings(data.warnings())
        .addAllWarnings(plant.warnings())
        .addAllWarnings(ModelLint.warnings(plant))
        .build();
  }

  /** A task's own check covers its model too, so that all faults come at once. */
  private static void checkTask(Problem problem, Call call) {
    Model model = problem.getModel();
    switch (problem.getTaskCase()) {
      case SIMULATE -> SimulateTask.prepare(model, problem.getSimulate(), call);
      case GRADIENT -> DifferentiateTask.prepare(model, problem.getGradient(), call);
      case OPTIMIZE -> OptimizeTask.prepare(model, problem.getOptimize(), call);
      case ESTIMATE -> EstimateTask.prepare(model, problem.getEstimate(), call);
      case STEADY_STATE -> FindSteadyStateTask.prepare(model, problem.getSteadyState(), call);
      case LINEARIZE -> LinearizeTask.prepare(model, problem.getLinearize(), call);
      case APPROXIMATE -> ApproximateTask.prepare(model, problem.getApproximate(), call);
      case CONTROL -> StepTask.prepare(model, problem.getControl(), call);
      case TASK_NOT_SET -> {}
    }
  }
}
