package dev.saltus.engine.fitting.problem;

import dev.saltus.engine.fitting.problem.Experiment.Measured;
import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.hybrid.Occurrence;
import dev.saltus.engine.hybrid.Settling;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Simulates segments of one experiment, and passes on the errors as the rows go by. Nothing is kept
 * of a row, so memory does not grow with the log. Its variables are the unknowns that the
 * experiment sees and then, in a segment that is not the first, the states at its start.
 */
public final class SegmentSimulator implements FlowListener {
  /** In discrete time, a row within this share of a period of an update is at that update. */
  static final double ON_UPDATE = 1e-6;

  private static final int ROWS_BETWEEN_CHECKPOINTS = 256;

  /** Hears of a run. */
  public interface Listener {
    /**
     * One measurement: the model's value less the measured one, times the root of its weight.
     *
     * @param slopes of the error by the variables, if the run takes them
     */
    default void error(double error, double[] slopes) {}

    /** The plant's outputs at a row. */
    default void row(int row, double[] outputs) {}

    default void occurred(Occurrence occurrence) {}

    default void warned(String topic, String sentence) {}
  }

  public static final Listener IGNORING = new Listener() {};

  public final CompiledExperiment compiled;

  private final Experiment experiment;
  private final Plant plant;
  private final Flow flow;
  private final NoiseLevels noise;
  private final @Nullable Settling settling;
  private final Measured[] measured;
  private final int unknowns;
  private final int directions;
  private final boolean fitsInitialState;
  private final double[] outputs;
  private final double[] tangents;
  private final double[] slopes;
  private final double[] initial;
  private final double[] initialTangents;

  private Listener listener = IGNORING;
  private boolean differentiating;
  private boolean stopped;
  private int row;
  private int endRow;
  private long steps;
  private long mostSteps = Long.MAX_VALUE;

  public SegmentSimulator(
      CompiledExperiment compiled, NoiseLevels noise, boolean inSegments, Budget budget) {
    this.noise = noise;
    this.compiled = compiled;
    experiment = compiled.experiment;
    plant = experiment.plant();
    measured = experiment.measured().toArray(Measured[]::new);
    unknowns = compiled.slots.length;
    directions = unknowns + (inSegments ? plant.stateCount() : 0);
    fitsInitialState =
        Arrays.stream(compiled.states).anyMatch(state -> state != CompiledExperiment.NONE);
    flow = Flow.of(compiled.system, compiled.integrator, directions);
    settling =
        compiled.atRest == null
            ? null
            : new Settling(
                compiled.atRest,
                compiled.integrator,
                unknowns,
                experiment.times()[experiment.rows() - 1] - plant.startTime());
    setBudget(budget);
    for (int j = 0; j < unknowns; j++) {
      if (compiled.slots[j] != CompiledExperiment.NONE) {
        flow.seed(compiled.slots[j], j, 1);
      }
    }
    outputs = new double[plant.outputs().size()];
    tangents = new double[outputs.length * directions];
    slopes = new double[directions];
    initial = new double[plant.stateCount()];
    initialTangents = new double[initial.length * unknowns];
  }

  void setBudget(Budget budget) {
    flow.setBudget(budget);
    if (settling != null) {
      settling.setBudget(budget);
    }
  }

  /**
   * Simulates a segment. After an event that ends the run, the plant stays as it is.
   *
   * @param handedOn the {@link #mode} in which the segment before ended
   * @throws NumericalFailure if the model cannot be run with these variables
   */
  public void run(
      Segment segment, double[] variables, int handedOn, boolean withSlopes, Listener to) {
    listener = to;
    differentiating = withSlopes && directions > 0;
    row = segment.firstRow();
    endRow = segment.endRow();
    steps = 0;
    flow.differentiate(withSlopes);
    for (int j = 0; j < unknowns; j++) {
      if (compiled.slots[j] != CompiledExperiment.NONE) {
        flow.set(compiled.slots[j], variables[j]);
      }
    }
    if (segment.isFirst()) {
      start(variables);
    } else {
      resume(segment, variables, handedOn);
    }
    stopped = stopped || !advance(segment);
    while (row < endRow) {
      compare();
    }
    // A wild trial point, such as a huge frequency, must not take all the time there is.
    long allowed = 20_000 + 30 * steps;
    mostSteps = mostSteps == Long.MAX_VALUE ? allowed : Math.max(mostSteps, allowed);
  }

  private void start(double[] variables) {
    stopped = false;
    flow.start();
    if (!fitsInitialState && settling == null) {
      return;
    }
    for (int i = 0; i < initial.length; i++) {
      initial[i] = flow.value(i);
      for (int j = 0; j < unknowns && differentiating; j++) {
        initialTangents[i * unknowns + j] = flow.tangent(i, j);
      }
    }
    for (int j = 0; j < unknowns; j++) {
      int state = compiled.states[j];
      if (state != CompiledExperiment.NONE) {
        initial[state] = variables[j];
        Arrays.fill(initialTangents, state * unknowns, (state + 1) * unknowns, 0);
        initialTangents[state * unknowns + j] = 1;
      }
    }
    int mode = plant.initialMode();
    if (settling != null) {
      for (int j = 0; j < unknowns; j++) {
        if (compiled.slotsAtRest[j] != CompiledExperiment.NONE) {
          settling.vary(compiled.slotsAtRest[j], variables[j], j);
        }
      }
      mode = settling.settle(initial, differentiating ? initialTangents : null);
    }
    flow.start(plant.startTime(), initial, 0, mode);
    for (int at = 0; at < initialTangents.length && differentiating; at++) {
      flow.seedState(at / unknowns, at % unknowns, initialTangents[at]);
    }
  }

  private void resume(Segment segment, double[] variables, int handedOn) {
    stopped = handedOn < 0;
    flow.resume(segment.start(), variables, unknowns, stopped ? ~handedOn : handedOn);
    for (int i = 0; i < initial.length && differentiating; i++) {
      flow.seedState(i, unknowns + i, 1);
    }
  }

  private boolean advance(Segment segment) {
    if (!compiled.integrator.locates(plant) && !plant.isDiscrete()) {
      double[] times = experiment.times();
      for (int next = row; next < endRow && times[next] < segment.end(); next++) {
        if (times[next] > flow.time() && !flow.advance(times[next], this)) {
          return false;
        }
      }
    }
    // The second advance is empty: it lets the last row see the inputs that start at its time.
    return flow.advance(segment.end(), this)
        && (!segment.isLast() || flow.advance(segment.end(), this));
  }

  @Override
  public void stepped(double start, double end) {
    if (++steps > mostSteps) {
      throw new NumericalFailure(
          Reason.STEP_TOO_SMALL,
          "Up to t = " + Words.number(end) + " the model needs far more steps than it did before.");
    }
    double[] times = experiment.times();
    double blur = plant.isDiscrete() ? ON_UPDATE * plant.samplePeriod() : 32 * Math.ulp(end);
    while (row < endRow
        && times[row] < (experiment.beforeStep().get(row) ? end + blur : end - blur)
        && end > start) {
      double at = Math.max(start, Math.min(end, times[row]));
      if (differentiating) {
        flow.peek(at);
      } else {
        flow.peekValues(at);
      }
      compare();
    }
  }

  /** Compares the next row with the flow as it stands. */
  private void compare() {
    if (row % ROWS_BETWEEN_CHECKPOINTS == ROWS_BETWEEN_CHECKPOINTS - 1) {
      flow.checkpoint();
    }
    if (differentiating) {
      flow.outputs(outputs, tangents);
    } else {
      flow.outputs(outputs);
    }
    for (Measured column : measured) {
      double value = column.values()[row];
      if (!Double.isNaN(value)) {
        if (!Double.isFinite(outputs[column.output()])) {
          throw flow.whyNotFinite(column.output());
        }
        double root = column.scale(row) * noise.factor(column.output());
        for (int j = 0; j < directions && differentiating; j++) {
          slopes[j] = root * tangents[column.output() * directions + j];
        }
        listener.error(root * (outputs[column.output()] - value), slopes);
      }
    }
    listener.row(row++, outputs);
  }

  @Override
  public void occurred(Occurrence occurrence) {
    listener.occurred(occurrence);
  }

  @Override
  public void warned(String topic, String sentence) {
    listener.warned(topic, sentence);
  }

  /** The mode at the end, or its complement if an event has ended the run. */
  public int mode() {
    return stopped ? ~flow.mode() : flow.mode();
  }

  public double endState(int state) {
    return flow.value(state);
  }

  public double endSlope(int state, int variable) {
    return flow.tangent(state, variable);
  }
}
