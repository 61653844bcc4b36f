package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.ocp.problem.GridSpec.FreeLength;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A phase in its place on the grid.
 *
 * @param field its path in the task
 * @param first its first interval
 * @param end the interval after its last
 */
public record Phase(PhaseSpec spec, String field, int first, int end) {
  /** Places phases one after another. Gives none if their numbers of intervals are faulty. */
  static List<Phase> place(List<PhaseSpec> specs, String path, Limits limits, Faults faults) {
    limits.checkIntervals(specs.stream().mapToLong(PhaseSpec::intervals).sum());
    List<Phase> phases = new ArrayList<>();
    Set<String> names = new HashSet<>();
    int next = 0;
    for (PhaseSpec spec : specs) {
      String field = path + ".phases[" + phases.size() + "]";
      if (spec.name().isBlank()) {
        faults.add(field + ".name", "a name is required");
      } else if (!names.add(spec.name())) {
        faults.add(field + ".name", "duplicate phase " + Words.quote(spec.name()));
      }
      if (spec.intervals() < 1) {
        faults.add(field + ".intervals", "must be at least 1");
      }
      phases.add(new Phase(spec, field, next, next + (int) spec.intervals()));
      next += (int) spec.intervals();
    }
    return phases.stream().allMatch(phase -> phase.intervals() > 0) ? phases : List.of();
  }

  public String name() {
    return spec.name();
  }

  public int intervals() {
    return end - first;
  }

  public FreeLength duration() {
    return spec.duration();
  }

  boolean isFixed() {
    return duration().min() == duration().max();
  }
}
