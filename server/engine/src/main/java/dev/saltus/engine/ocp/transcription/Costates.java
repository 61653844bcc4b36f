package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.hybrid.Recording;
import dev.saltus.engine.ocp.transcription.Row.Site;
import dev.saltus.engine.ocp.transcription.Transcription.Entry;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.sensitivity.Adjoint;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The costates of an answer whose states were no variables, and so got no multipliers: one adjoint
 * run of the Lagrangian, back over each interval in turn.
 */
public final class Costates {
  /** An output that the Lagrangian reads at a time, with its weight. */
  private record Term(double time, int output, double weight) {}

  private final Shooting shooting;
  private final Transcription transcription;
  private final Recording recording;
  private final Flow flow;
  private final Adjoint adjoint;
  private final IntervalStart start;
  private final int states;
  private final int width;
  private final int intervals;
  private final List<List<Term>> terms = new ArrayList<>();
  private final int[] modes;

  private Costates(Shooting shooting, Budget budget) {
    this.shooting = shooting;
    transcription = shooting.program.transcription;
    recording = new Recording(transcription.system, transcription.integrator);
    flow = recording.flow();
    flow.setBudget(budget);
    shooting.runtime.applyTo(flow);
    adjoint = recording.adjoint();
    start = new IntervalStart(transcription, shooting.runtime, shooting.program.junctions, flow);
    states = transcription.problem.plant().stateCount();
    width = 1 + states + transcription.system.varying().size();
    intervals = transcription.entries.length;
    modes = new int[intervals + 1];
    modes[0] = shooting.runtime.initialMode;
  }

  /**
   * By state and then by node, for the iterate and the rows' multipliers that a workspace holds.
   */
  public static double[][] of(Shooting shooting, Budget budget) {
    Costates run = new Costates(shooting, budget);
    shooting.forEachInterval(
        (k, stage, model) -> {
          run.modes[k + 1] = model.mode;
          run.terms.add(run.rowsOf(k));
        });
    double[][] costates = new double[run.states][run.intervals + 1];
    for (int k = run.intervals - 1; k >= 0; k--) {
      run.rewind(k, costates);
    }
    return costates;
  }

  private double multiplier(int interval, Entry entry) {
    return shooting
        .optimizer()
        .multipliers()
        .bounds[interval + 1][transcription.columns.size + entry.position()];
  }

  private List<Term> rowsOf(int interval) {
    List<Term> rows = new ArrayList<>();
    for (Entry entry : transcription.entries[interval]) {
      if (multiplier(interval, entry) != 0) {
        rows.add(
            new Term(
                shooting.program.timeOfRow(entry.position()),
                entry.row().parts().get(entry.part()),
                multiplier(interval, entry)));
      }
    }
    return rows;
  }

  private void rewind(int interval, double[][] costates) {
    recording.clear();
    start.load(
        interval, shooting.optimizer().variables()[interval + 1], modes[interval], false, false);
    boolean last = interval + 1 == intervals;
    double end = start.end(interval);
    List<Term> own = terms.get(interval);
    own.add(new Term(start.time, transcription.formulation.sumOutput, 1));
    own.add(new Term(end, transcription.formulation.terminalOutput, last ? 1 : 0));
    own.sort(Comparator.comparingDouble(Term::time));
    List<double[]> slopes = new ArrayList<>();
    own.forEach(term -> slopes.add(advanceTo(term)));

    adjoint.reset();
    weighIntegrals();
    for (int i = 0; i < states; i++) {
      adjoint.add(i, costates[i][interval + 1]);
    }
    for (int t = own.size() - 1; t >= 0; t--) {
      for (int i = 0; i < states; i++) {
        adjoint.add(i, slopes.get(t)[i]);
        costates[i][intervals] += last && own.get(t).time == end ? slopes.get(t)[i] : 0;
      }
      adjoint.rewind();
    }
    for (int i = 0; i < states; i++) {
      costates[i][interval] = adjoint.costate(i);
    }
  }

  /** Gives a term's slopes by the states. */
  private double[] advanceTo(Term term) {
    flow.advance(Math.max(flow.time(), term.time), FlowListener.NONE);
    double[] outputs = new double[transcription.system.outputs().size()];
    double[] partials = new double[outputs.length * width];
    flow.outputPartials(outputs, partials);
    double[] slopes = new double[states];
    for (int i = 0; i < states; i++) {
      slopes[i] = term.weight * partials[term.output * width + 1 + i];
    }
    return slopes;
  }

  private void weighIntegrals() {
    if (transcription.costRow != Columns.NONE) {
      adjoint.add(transcription.costRow, 1);
    }
    for (Entry entry : transcription.entries[intervals - 1]) {
      if (entry.row().site() == Site.TOTAL) {
        adjoint.add(
            transcription.firstIntegralRow + entry.row().integral(),
            multiplier(intervals - 1, entry));
      }
    }
  }
}
