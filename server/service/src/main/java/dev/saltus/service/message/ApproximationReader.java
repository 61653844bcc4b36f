package dev.saltus.service.message;

import static dev.saltus.service.message.Fields.count;
import static dev.saltus.service.message.Fields.optional;
import static dev.saltus.service.message.Fields.optionalCount;

import dev.saltus.engine.pwa.approximation.ApproximationSpec;
import dev.saltus.engine.pwa.approximation.ApproximationSpec.Stretch;
import dev.saltus.engine.pwa.approximation.ApproximationSpec.Targets;
import dev.saltus.engine.run.Faults;
import dev.saltus.v1.Approximation;
import dev.saltus.v1.Axis;
import dev.saltus.v1.Refinement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads an approximation's own fields. The engine checks them. */
public final class ApproximationReader {
  private ApproximationReader() {}

  public static ApproximationSpec read(Approximation task, String path, Faults faults) {
    List<Stretch> partition = new ArrayList<>();
    for (Axis axis : task.getPartitionList()) {
      partition.add(stretch(axis, path + ".partition[" + partition.size() + "]", faults));
    }
    Map<String, Map<String, String>> modePoints = new TreeMap<>();
    task.getModesMap().forEach((mode, point) -> modePoints.put(mode, point.getAtMap()));
    return new ApproximationSpec(
        partition,
        task.getAtMap(),
        modePoints,
        optional(task.hasSamplePeriod(), task.getSamplePeriod()),
        optional(task.hasEndTime(), task.getEndTime()),
        task.hasRefine() ? targets(task.getRefine()) : null);
  }

  private static Stretch stretch(Axis axis, String field, Faults faults) {
    if (axis.getSpacing() == Axis.Spacing.UNRECOGNIZED
        || axis.getMiddle() == Axis.Spacing.UNRECOGNIZED) {
      faults.add(field, "unknown spacing");
    }
    Axis.Spacing middle =
        axis.getMiddle() == Axis.Spacing.SPACING_UNSPECIFIED ? axis.getSpacing() : axis.getMiddle();
    return new Stretch(
        axis.getName(),
        optional(axis.hasMin(), axis.getMin()),
        optional(axis.hasMax(), axis.getMax()),
        optionalCount(axis.hasCells(), axis.getCells()),
        axis.getEdgesList(),
        axis.getSpacing() == Axis.Spacing.SPACING_GEOMETRIC,
        middle == Axis.Spacing.SPACING_GEOMETRIC);
  }

  private static Targets targets(Refinement refine) {
    return new Targets(
        refine.getMaxErrorMap(),
        refine.getMaxRateErrorMap(),
        refine.hasMaxPieces() ? count(refine.getMaxPieces()) : Targets.DEFAULT_PIECES);
  }
}
