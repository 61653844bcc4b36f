package dev.saltus.service.message.control;

import static dev.saltus.service.message.Fields.optional;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.ConstraintSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.problem.GridSpec;
import dev.saltus.engine.ocp.problem.GridSpec.FreeLength;
import dev.saltus.engine.ocp.problem.PhaseSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Phase;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** Reads the phases of an optimal control task, as a grid and as a sequence of modes. */
final class PhaseReader {
  private final OptimalControl task;
  private final String path;
  private final Faults faults;

  PhaseReader(OptimalControl task, String path, Faults faults) {
    this.task = task;
    this.path = path;
    this.faults = faults;
  }

  GridSpec grid() {
    if (task.hasGrid() || task.getModeSequenceCount() > 0) {
      faults.add(
          path + (task.hasGrid() ? ".grid" : ".mode_sequence"),
          "cannot stand beside 'phases', which take its place");
    }
    List<PhaseSpec> phases = new ArrayList<>();
    task.getPhasesList().forEach(phase -> phases.add(read(phase, field(phases.size()))));
    return GridSpec.of(phases);
  }

  private PhaseSpec read(Phase phase, String field) {
    List<ConstraintSpec> constraints =
        new ArrayList<>(ControlReader.constraints(Kind.PATH, phase.getPathConstraintsList()));
    constraints.addAll(
        ControlReader.constraints(Kind.TERMINAL, phase.getTerminalConstraintsList()));
    Map<String, PhaseSpec.InputBounds> inputs = new LinkedHashMap<>();
    phase
        .getControlsMap()
        .forEach(
            (name, own) ->
                inputs.put(
                    name,
                    new PhaseSpec.InputBounds(
                        optional(own.hasMin(), own.getMin()),
                        optional(own.hasMax(), own.getMax()))));
    return new PhaseSpec(
        phase.getName(),
        phase.hasIntervals() ? Integer.toUnsignedLong(phase.getIntervals()) : 1,
        duration(phase.getDuration(), field + ".duration"),
        constraints,
        inputs);
  }

  private FreeLength duration(Phase.Duration given, String field) {
    if (!given.hasValue()) {
      double max = given.hasMax() ? given.getMax() : Double.POSITIVE_INFINITY;
      return new FreeLength(given.getMin(), max, optional(given.hasGuess(), given.getGuess()));
    }
    if (given.hasMin() || given.hasMax() || given.hasGuess()) {
      faults.add(field, "give either a 'value', or 'min', 'max' and 'guess'");
    }
    double value =
        faults.requirePositive(field + ".value", given.getValue()) ? given.getValue() : 1;
    return new FreeLength(value, value, OptionalDouble.of(value));
  }

  /** One mode for each interval. None where the phases name none, or after a fault. */
  List<String> modes(ModelSpec model, String initialMode, GridSpec grid, Limits limits) {
    if (task.getPhasesList().stream().allMatch(phase -> phase.getMode().isEmpty())) {
      return List.of();
    }
    limits.checkIntervals(grid.intervals());
    List<String> known = model.modes().stream().map(ModelSpec.Mode::name).toList();
    List<String> modes = new ArrayList<>();
    for (int p = 0; p < task.getPhasesCount(); p++) {
      String mode = task.getPhases(p).getMode();
      if (mode.isEmpty()) {
        faults.add(field(p) + ".mode", "either every phase has a mode, or none has");
      } else if (!known.contains(mode)) {
        faults.add(field(p) + ".mode", Words.unknown("mode", mode, known));
      } else if (p == 0 && !initialMode.isEmpty() && !initialMode.equals(mode)) {
        faults.add(field(p) + ".mode", "the plant starts in " + Words.quote(initialMode));
      }
      modes.addAll(Collections.nCopies((int) grid.phases().get(p).intervals(), mode));
    }
    if (task.getAvoidModesCount() > 0) {
      faults.add(path + ".avoid_modes", "the phases already say which modes there are");
    }
    return faults.isEmpty() ? modes : List.of();
  }

  private String field(int phase) {
    return path + ".phases[" + phase + "]";
  }
}
