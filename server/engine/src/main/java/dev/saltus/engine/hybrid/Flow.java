package dev.saltus.engine.hybrid;

import dev.saltus.engine.dae.BoundFunction;
import dev.saltus.engine.dae.Evaluation;
import dev.saltus.engine.dae.EvaluationPoint;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.hybrid.field.VectorField;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination.Reason;
import dev.saltus.engine.run.Words;
import dev.saltus.engine.sensitivity.Tangents;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Follows a hybrid system through time, with forward sensitivities in any directions. It is a
 * workspace for one thread, and can be started again and again.
 *
 * <p>Set slots and their seeds, {@link #start} or {@link #resume}, seed states and the time, then
 * {@link #advance} as often as needed; slots and their seeds may change between advances. The
 * <i>rows</i> are the states and then the task's integrals. Between advances, a row's tangents are
 * total derivatives: they include the motion of the present time.
 *
 * <p>What cannot go on throws {@link NumericalFailure}, with {@code TIME_LIMIT} once the budget is
 * spent. The flow then stands at the last good point.
 */
public abstract sealed class Flow permits AdaptiveFlow, MapFlow {
  private static final int STEPS_BETWEEN_CHECKPOINTS = 16;

  final VectorField field;
  final EvaluationPoint point;
  final Tangents tangents;
  final InputSchedule schedule;
  final HybridAutomaton automaton;
  final BoundFunction status;
  final OutputEvaluator outputs;
  final TableRanges tableRanges;
  final DelayedValues delays;
  final IntegratorSpec spec;

  /** The rows and their tangents at {@link #time}. */
  final double[] state;

  double time;
  @Nullable Recording recording;

  private final Plant plant;
  private final BoundFunction initial;
  private final boolean initialHasFormulas;
  private final int[] varyingIndex;
  private final double[] peeked;
  private final int stepsBetweenCheckpoints;
  private double[] visible;
  private Budget budget = Budget.unlimited();
  private boolean guessGiven;
  private long steps;

  Flow(HybridSystem system, IntegratorSpec spec, int directions) {
    double size = system.laws().size() * (1.0 + directions);
    system
        .limits()
        .checkDoubles(
            "states and their sensitivities",
            24 * size + (double) system.varying().size() * directions);
    this.plant = system.plant();
    this.spec = spec;
    this.field = new VectorField(system, spec, directions);
    this.point = field.point;
    this.tangents = field.tangents;
    this.state = new double[(int) size];
    this.peeked = new double[(int) size];
    this.visible = state;
    this.schedule = new InputSchedule(field);
    this.status = new BoundFunction(system.status(), point);
    this.automaton = new HybridAutomaton(field, status, state);
    this.outputs = new OutputEvaluator(field);
    this.tableRanges = new TableRanges(field);
    this.delays = new DelayedValues(this);
    this.initial = new BoundFunction(system.initial(), point);
    this.initialHasFormulas = !plant.initial().stream().allMatch(Node::isConstant);
    this.stepsBetweenCheckpoints =
        size > 1000 || plant.graph().size() > 1000 ? 1 : STEPS_BETWEEN_CHECKPOINTS;
    this.varyingIndex = new int[point.frame.length];
    Arrays.fill(varyingIndex, -1);
    for (int v = 0; v < system.varying().size(); v++) {
      varyingIndex[system.varying().get(v)] = v;
    }
  }

  /** A flow of a system that the same spec compiled. */
  public static Flow of(HybridSystem system, IntegratorSpec spec, int directions) {
    return spec.locates(system.plant())
        ? new AdaptiveFlow(system, spec, directions, /* prescribed= */ false)
        : new MapFlow(system, spec, directions);
  }

  /**
   * A flow that locates nothing and fires no event by itself. It follows the last {@link Regime}
   * that was imposed on it.
   */
  public static Flow prescribed(HybridSystem system, IntegratorSpec spec, int directions) {
    return new AdaptiveFlow(system, spec, directions, /* prescribed= */ true);
  }

  public final void setBudget(Budget budget) {
    this.budget = budget;
  }

  /** Whether tangents are carried. Change it only before a start. */
  public final void differentiate(boolean active) {
    tangents.active = active && tangents.directions > 0;
  }

  /**
   * Sets a parameter, an input or a slot of the task's own. For an algebraic variable, sets where
   * the next start from given states begins its search.
   */
  public final void set(int slot, double value) {
    int algebraic = slot - Plant.FIRST_STATE_SLOT - point.states;
    if (point.algebraics != null && algebraic >= 0 && algebraic < plant.algebraicCount()) {
      point.algebraics.guess(algebraic, value);
      guessGiven = true;
    }
    point.set(slot, value);
  }

  /** Any slot's value at the present point, an algebraic variable's too. */
  public final double get(int slot) {
    point.isConsistent();
    return point.frame[slot];
  }

  /** Drives a channel that has slots by other samples. A linear signal needs a ramp. */
  public final void drive(Channel channel, Signal.Samples samples) {
    schedule.drive(channel, samples);
  }

  /**
   * Says what the delayed quantities have been, by name, for the starts that follow.
   *
   * @param longer for how much longer than its delay the past of each is to be kept
   */
  public final void recall(Map<String, Past> past, double longer) {
    delays.recall(past, longer);
  }

  /** What the delayed quantities have been, by name: all that a run needs to go on from here. */
  public final Map<String, Past> past() {
    return delays.past();
  }

  /** Says how a varying slot moves in a direction. It lasts until it is seeded again or cleared. */
  public final void seed(int slot, int direction, double value) {
    tangents.seed(varyingIndex[slot], direction, value);
  }

  /** Makes a direction that of one value of a sampled signal, whose slots must be varying. */
  public final void seedSample(Channel channel, int sample, int direction) {
    schedule.seed(channel, sample, direction);
  }

  public final void clearSeeds() {
    tangents.clearSeeds();
  }

  /** Sets a row's tangent, after a start or between advances. */
  public final void seedState(int row, int direction, double value) {
    state[tangents.index(row, direction)] = value;
  }

  /** Says how the present time moves in a direction, after a start. */
  public final void seedTime(int direction, double value) {
    tangents.time[direction] = value;
  }

  /** Starts at the plant's initial time, mode and state, whose tangents follow from the seeds. */
  public final void start() {
    clear(plant.startTime(), plant.initialMode());
    loadInitial(true);
    begin(false);
  }

  /** Starts from given states as from the plant's own, with tangents of zero. */
  public final void start(double at, double[] states, int offset, int mode) {
    load(at, states, offset, mode);
    begin(false);
  }

  /**
   * Starts from given states, with tangents of zero, where an earlier run ended. A surface that is
   * crossed exactly here counts as part of this run. Events compare their conditions with the
   * inputs as they stand now: to let a step of an input fire one, change that input afterwards.
   */
  public final void resume(double at, double[] states, int offset, int mode) {
    load(at, states, offset, mode);
    begin(true);
  }

  private void load(double at, double[] states, int offset, int mode) {
    clear(at, mode);
    if (point.algebraics != null && point.algebraics.isGuess() && !guessGiven) {
      loadInitial(false);
    }
    guessGiven = false;
    System.arraycopy(states, offset, state, 0, point.states);
  }

  private void clear(double at, int mode) {
    time = at;
    Arrays.fill(state, 0, tangents.size(), 0);
    Arrays.fill(tangents.time, 0);
    point.set(Plant.MODE_SLOT, mode);
    point.set(Plant.TIME_SLOT, at);
  }

  private void loadInitial(boolean withTangents) {
    List<Node> values = plant.initial();
    Evaluation formulas = initialHasFormulas ? initial.evaluateAsIs() : null;
    for (int i = 0; i < values.size(); i++) {
      double value =
          formulas == null || values.get(i).isConstant() ? values.get(i).value() : formulas.data[i];
      if (!Double.isFinite(value)) {
        throw new NumericalFailure(
            Reason.DOMAIN_ERROR, initial.equations.explain(i, point.frame) + ".");
      }
      if (i < point.states) {
        state[i] = value;
      } else if (point.algebraics != null) {
        point.algebraics.guess(i - point.states, value);
      }
    }
    if (withTangents && initialHasFormulas && tangents.active) {
      Evaluation slopes = initial.linearizeAsIs();
      for (int i = 0; i < point.states; i++) {
        tangents.pushRow(slopes, i, state, false, state, tangents.index(i, 0));
      }
    }
  }

  private void begin(boolean resumed) {
    returnToPresent();
    schedule.loadFrom(time);
    delays.restart();
    field.scale.restart(state);
    field.roots.clear();
    field.noise.restart();
    tableRanges.restart();
    restart(resumed);
  }

  abstract void restart(boolean resumed);

  /** Follows the system to a fixed time. Says whether it got there, or an event stopped it. */
  public final boolean advance(double end, FlowListener listener) {
    return advance(end, null, listener);
  }

  /**
   * Follows the system to a time that moves. Says whether it got there, or an event stopped it; a
   * stopped flow stays where it is. Under RK4 this is one interval of equal steps. In discrete time
   * it takes the updates that fit.
   *
   * @param endSeeds how the end moves in each direction, or null if it does not
   */
  public final boolean advance(double end, double @Nullable [] endSeeds, FlowListener listener) {
    if (automaton.stop == null) {
      try {
        delays.beginAdvance(listener);
        run(end, endSeeds, listener);
      } finally {
        returnToPresent();
      }
    }
    return automaton.stop == null;
  }

  /** Fires an event between two advances, whatever its condition says. */
  public final void fire(int event) {
    automaton.force(event);
  }

  abstract void run(double end, double @Nullable [] endSeeds, FlowListener listener);

  /** Writes the first entries of the state at a time inside the last step. */
  abstract void interpolate(double at, double[] into, int count);

  /**
   * Inside {@link FlowListener#stepped}: makes the readers below see a fixed time within the step.
   */
  public final void peek(double at) {
    interpolate(at, peeked, tangents.size());
    visible = peeked;
    point.moveTo(at, peeked);
  }

  /** As {@link #peek}, but faster, and the tangents must not be read. */
  public final void peekValues(double at) {
    interpolate(at, peeked, tangents.core);
    visible = peeked;
    point.moveTo(at, peeked);
  }

  /**
   * Inside {@link FlowListener#passing}: makes the readers below see this instant as a fixed time.
   */
  public final void peekInstant() {
    System.arraycopy(state, 0, peeked, 0, tangents.size());
    visible = peeked;
    if (tangents.timeMoves()) {
      tangents.shift(peeked, -1, field.require(false).data, tangents.time);
    }
  }

  /**
   * Until the flow moves on, a switch in an output takes the side that its comparison names where
   * the point lies on it. Otherwise it takes the side that the motion is on.
   */
  public final void sampleOutputs() {
    outputs.onSurfaces = true;
  }

  /** The rows and their tangents as the readers see them. */
  final double[] visible() {
    return visible;
  }

  final void returnToPresent() {
    outputs.onSurfaces = false;
    visible = state;
    point.moveTo(time, state);
  }

  final void countStep() {
    if (++steps % stepsBetweenCheckpoints == 0) {
      checkpoint();
    }
  }

  /** Throws if the budget is spent. A listener with much to do in one step should call it. */
  public final void checkpoint() {
    if (budget.isSpent()) {
      throw new NumericalFailure(
          Reason.TIME_LIMIT, "The time ran out at t = " + Words.number(time) + ".");
    }
  }

  /** The steps taken since the flow was made. */
  public final long steps() {
    return steps;
  }

  public final double time() {
    return point.time();
  }

  public final int mode() {
    return automaton.mode();
  }

  /** The event that ended the run, if one did. */
  public final Optional<Event> stop() {
    return Optional.ofNullable(automaton.stop);
  }

  /** The events whose conditions hold now, and which fire only once those turn true again. */
  public final List<Event> dormantEvents() {
    return automaton.dormant();
  }

  /** A state, or after the states an integral since the start. */
  public final double value(int row) {
    return visible[row];
  }

  public final double tangent(int row, int direction) {
    return visible[tangents.index(row, direction)];
  }

  /** How the present instant moves: with an end that moves, an event, or the stop. */
  public final double timeTangent(int direction) {
    return tangents.time[direction];
  }

  /** Writes each row's derivative, or its next value in discrete time. */
  public final void laws(double[] into) {
    System.arraycopy(field.require(false).data, 0, into, 0, tangents.core);
  }

  /** Writes the task's outputs, and says whether all are finite. */
  public final boolean outputs(double[] values) {
    return evaluateOutputs(values, false).isFinite();
  }

  /** Writes the task's outputs and their tangents, one row of directions each. */
  public final boolean outputs(double[] values, double[] outputTangents) {
    Evaluation result = outputs.linearizeSparsely();
    System.arraycopy(result.data, 0, values, 0, result.rows);
    tangents.push(result, visible, true, outputTangents, 0);
    return result.isFinite();
  }

  /**
   * Writes the task's outputs and their partial derivatives, one row each: by the time, the states
   * and the varying slots. The flow need not carry tangents.
   */
  public final boolean outputPartials(double[] values, double[] partials) {
    Evaluation result = evaluateOutputs(values, true);
    for (int row = 0; row < result.rows; row++) {
      result.copyRow(row, partials, row * point.width);
    }
    return result.isFinite();
  }

  private Evaluation evaluateOutputs(double[] values, boolean withJacobian) {
    Evaluation result = outputs.evaluate(withJacobian);
    System.arraycopy(result.data, 0, values, 0, result.rows);
    return result;
  }

  /** One of the values that {@link #outputs} has just written, which has to be finite. */
  public final double requireFinite(double[] values, int output) {
    if (!Double.isFinite(values[output])) {
      throw whyNotFinite(output);
    }
    return values[output];
  }

  /** Why an output is not finite at the present point. */
  public final NumericalFailure whyNotFinite(int output) {
    point.requireConsistent();
    return new NumericalFailure(
        Reason.DOMAIN_ERROR, outputs.function.equations.explain(output, point.frame) + ".");
  }
}
