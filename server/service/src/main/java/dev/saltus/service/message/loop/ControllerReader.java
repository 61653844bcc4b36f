package dev.saltus.service.message.loop;

import static dev.saltus.service.message.Fields.count;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.mpc.Controller;
import dev.saltus.engine.ocp.discrete.SearchSettings;
import dev.saltus.engine.ocp.discrete.problem.DiscreteRules;
import dev.saltus.engine.ocp.discrete.problem.ModeSequence;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.run.Faults;
import dev.saltus.service.message.ModelReader;
import dev.saltus.service.message.control.ControlReader;
import dev.saltus.service.message.control.ControlShorthands;
import dev.saltus.service.message.control.SearchReader;
import dev.saltus.service.message.control.SettingsReader;
import dev.saltus.v1.ControlOptions;
import dev.saltus.v1.Model;
import dev.saltus.v1.OptimalControl;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the task {@code control}. */
public final class ControllerReader {
  static final String PATH = "control";

  /** A controller, and what in its problem is allowed but looks like a mistake. */
  public record Loop(Controller controller, List<String> warnings) {}

  private final Model model;
  private final OptimalControl task;
  private final FunctionCompiler compiler;
  private final Faults faults;

  public ControllerReader(
      Model model, OptimalControl task, FunctionCompiler compiler, Faults faults) {
    this.model = model;
    this.task =
        LoopReader.withSlotsForHeldSignals(
            model, ControlShorthands.expand(model, task, PATH, compiler.limits()));
    this.compiler = compiler;
    this.faults = faults;
  }

  /** Compiles it, or throws if it has faults. */
  public Loop read() {
    ControlReader reader =
        new ControlReader(
            withDiscreteHorizon().toBuilder().clearModeSequence().clearPhases().build(),
            PATH,
            compiler.limits(),
            faults);
    ControlProblem problem = reader.problem(model, compiler);
    Settings settings = SettingsReader.read(task.getSolver(), PATH + ".solver", faults);
    settings.check(problem, PATH + ".solver", faults);
    Plan guess = reader.guess(problem, new RuntimeParameters(problem)).orElse(null);
    refuseWhatOnlyOnePlanHas();
    Controller.Choices choices = choices(problem);
    Controller.Design design =
        new Controller.Design(
            problem,
            settings,
            guess,
            choices,
            reader.tree(),
            LoopReader.read(task, problem, reader.tree(), faults));
    if (task.getLoop().getRealTime()) {
      design.whyNotRealTime().ifPresent(why -> faults.add(PATH + ".loop.real_time", why));
    }
    new LoopChecker(model, task, design, compiler, faults).check();
    return new Loop(
        new Controller(design, faults),
        Stream.concat(problem.plant().warnings().stream(), reader.warnings().stream()).toList());
  }

  /** A shorter horizon is blocks of one interval, the last of which is held to the end. */
  private OptimalControl withDiscreteHorizon() {
    if (!task.getLoop().hasDiscreteHorizon()) {
      return task;
    }
    String field = PATH + ".loop.discrete_horizon";
    int free = count(task.getLoop().getDiscreteHorizon());
    int intervals =
        Math.max(count(task.getGrid().getIntervals()), task.getGrid().getTimesCount() - 1);
    compiler.limits().checkIntervals(intervals);
    List<String> discrete =
        ModelReader.read(model, compiler.limits(), faults).inputs().stream()
            .filter(input -> !input.values().isEmpty() && !task.containsInputs(input.name()))
            .map(ModelSpec.Input::name)
            .toList();
    if (free < 1 || discrete.isEmpty()) {
      faults.add(field, free < 1 ? "must be at least 1" : "no input with 'values' is decided");
    }
    OptimalControl.Builder blocked = task.toBuilder();
    for (String name : discrete) {
      ControlOptions own = task.getControlsOrDefault(name, ControlOptions.getDefaultInstance());
      if (own.getBlocksCount() == 0 && free < intervals) {
        blocked.putControls(
            name, own.toBuilder().addAllBlocks(Collections.nCopies(free, 1)).build());
      }
    }
    return blocked.build();
  }

  private void refuseWhatOnlyOnePlanHas() {
    if (task.hasStarts() || task.getSearch().hasSeed()) {
      faults.add(
          PATH + (task.hasStarts() ? ".starts" : ".search.seed"),
          "a loop starts each sample from its last plan");
    }
    String moves = "is fixed in time, but a loop's horizon moves";
    if (task.getPhasesCount() > 0) {
      faults.add(PATH + ".phases", "are fixed in time, but a loop's horizon moves");
    }
    if (task.getModeSequenceCount() > 0) {
      faults.add(PATH + ".mode_sequence", moves);
    }
    task.getControlsMap().entrySet().stream()
        .filter(entry -> entry.getValue().getSequenceCount() > 0)
        .forEach(entry -> faults.add(PATH + ".controls." + entry.getKey() + ".sequence", moves));
  }

  private Controller.@Nullable Choices choices(ControlProblem problem) {
    SearchReader reader = new SearchReader(task, PATH, faults);
    DiscreteRules rules = reader.rules(problem, ModeSequence.NONE, compiler);
    SearchSettings search = reader.settings();
    if (!rules.hasChoices()) {
      return null;
    }

    Map<String, Double> heldFor =
        task.getControlsMap().entrySet().stream()
            .filter(entry -> entry.getValue().hasHeldFor())
            .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().getHeldFor()));
    return new Controller.Choices(rules, search, heldFor);
  }
}
