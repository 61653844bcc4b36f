package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.model.Event;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import java.util.stream.IntStream;

/**
 * Where each quantity stands among an interval's variables. What intervals share travels as states:
 * the plant's states, the unknowns, a free total length, the spans of a warped grid, the elapsed
 * time, a phase's length of interval, the inputs' last values and the integrals that are
 * constrained. The inputs are the controls, a free length, the shares of arcs and the slacks. A
 * quantity that is not needed has the place {@link #NONE}.
 */
public final class Columns {
  public static final int NONE = -1;

  public final int plantStates;
  final int firstUnknown;
  public final int total;
  final int firstSpan;
  final int spans;
  final int elapsed;
  final int heldLength;
  final int[] previous;
  final int firstIntegral;
  final int states;
  public final int firstControl;
  public final int length;
  public final int firstShare;
  public final int firstSlack;
  public final int size;

  /** The columns that the stage before the first interval decides, in the order of its inputs. */
  public final int[] opening;

  Columns(ControlProblem problem, Variant variant, int integrals, int slacks) {
    Grid.Kind kind = problem.grid().kind();
    int controls = problem.controls().size();
    plantStates = variant.condensed() ? variant.junctions() : problem.plant().stateCount();
    firstUnknown = plantStates;
    int next = firstUnknown + problem.unknowns().size();
    total = kind == Grid.Kind.FREE_END ? next++ : NONE;
    IntStream.Builder decided = IntStream.builder();
    IntStream.range(firstUnknown, next).forEach(decided);
    firstSpan = next;
    spans = variant.form() == Variant.Form.RELAXED ? variant.junctions() : 0;
    next += spans;
    boolean stops =
        problem.plant().events().stream().anyMatch(e -> e.effect() == Event.Effect.STOP);
    elapsed = kind == Grid.Kind.FREE_LENGTHS || (stops && spans == 0) ? next++ : NONE;
    heldLength =
        kind == Grid.Kind.FREE_LENGTHS && !problem.grid().phases().isEmpty() ? next++ : NONE;
    previous = new int[controls];
    for (int i = 0; i < controls; i++) {
      previous[i] = problem.controls().get(i).remembers ? next++ : NONE;
      if (problem.controls().get(i).isLinear()) {
        decided.add(previous[i]);
      }
    }
    IntStream.range(firstSpan, firstSpan + spans).forEach(decided);
    opening = decided.build().toArray();
    firstIntegral = next;
    states = firstIntegral + integrals;
    firstControl = states;
    next = firstControl + controls;
    length = kind == Grid.Kind.FREE_LENGTHS ? next++ : NONE;
    firstShare = next;
    firstSlack = firstShare + (variant.form() == Variant.Form.ARCS ? variant.junctions() : 0);
    size = firstSlack + slacks;
  }

  /** The column whose value a state that is not the plant's hands on. */
  public int sourceOf(int state) {
    for (int i = 0; i < previous.length; i++) {
      if (previous[i] == state) {
        return firstControl + i;
      }
    }
    return state == heldLength ? length : state;
  }

  /** The column that holds a free interval's own length. */
  int lengthOf(Grid grid, int interval) {
    return grid.isTied(interval) ? heldLength : length;
  }
}
