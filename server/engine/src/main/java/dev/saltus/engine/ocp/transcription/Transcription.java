package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.HybridSystem;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.nlp.Sqp;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.Grid;
import dev.saltus.engine.ocp.sequence.ArcConditions;
import dev.saltus.engine.ocp.transcription.Row.Site;
import dev.saltus.engine.ode.IntegratorSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A variant of a problem, compiled: what every interval evaluates. Threads can share it. */
public final class Transcription {
  static final int NONE = Columns.NONE;

  /** Few intervals are split into windows, so that the grid has about this many. */
  private static final int WINDOWS = 16;

  /** An interval that needs more steps belongs to a trial point that has run away. */
  private static final long MOST_STEPS = 200_000;

  /** A relaxed model is further than this from the real one anyway. */
  private static final double RELAXED_TOLERANCE = 1e-6;

  /**
   * A part of a row of one interval, with its places in the formulation, the watched and the stage.
   */
  public record Entry(Row row, int index, int window, int watch, int part, int position) {}

  public final ControlProblem problem;
  public final Variant variant;
  public final Formulation formulation;
  public final Columns columns;
  public final IntegratorSpec integrator;
  public final HybridSystem system;

  /** The flow's rows that hold the integrals, or {@link #NONE}. */
  final int costRow;

  final int penaltyRow;
  final int firstIntegralRow;
  final int firstKinkRow;

  /** The outputs whose peaks are sought. */
  final int[] watched;

  /** By interval. */
  public final Entry[][] entries;

  final int[] windows;

  /** Whether anything but the terminal terms reads the time. */
  final boolean readsTime;

  public static Transcription of(ControlProblem problem, Variant variant) {
    return problem.compiled(
        variant, Transcription.class, () -> new Transcription(problem, variant));
  }

  private Transcription(ControlProblem problem, Variant variant) {
    this.problem = problem;
    this.variant = variant;
    Plant plant = problem.plant();
    formulation = new Formulation(problem, variant);
    columns =
        new Columns(problem, variant, formulation.integrands.size(), formulation.slacks.size());
    List<Node> integrals = new ArrayList<>(formulation.integrands);
    firstIntegralRow = plant.stateCount();
    firstKinkRow = firstIntegralRow + integrals.size();
    integrals.addAll(formulation.kinks.integrands);
    costRow = addIntegral(formulation.integral.smooth(), integrals);
    penaltyRow = addIntegral(formulation.penalty, integrals);
    watched =
        formulation.rows.stream()
            .filter(row -> row.site() == Site.PEAK)
            .mapToInt(Row::output)
            .distinct()
            .toArray();
    // The integrator locates the switches of what it integrates, and a peak often lies at a jump.
    List<Node> outputs = formulation.outputs();
    Arrays.stream(watched).mapToObj(outputs::get).filter(problem::jumps).forEach(integrals::add);
    int intervals = problem.grid().intervals();
    boolean bordered = formulation.rows.stream().anyMatch(row -> row.site() == Site.BORDER);
    windows = IntStream.range(0, intervals).map(k -> bordered ? windowsOf(k) : 1).toArray();
    entries = new Entry[intervals][];
    // Each variant has a workspace of its own, and one name counts only once.
    String work = "the optimiser" + variant.describe();
    double doubles = 0;
    for (int k = 0; k < intervals; k++) {
      if (k > 0 && repeats(k)) {
        entries[k] = entries[k - 1];
      } else {
        long rows = formulation.rows.stream().filter(appliesTo(k)).count();
        problem.compiler.limits().checkDoubles(work, doubles + 60.0 * rows * windows[k]);
        entries[k] = entriesOf(k);
      }
      doubles += Sqp.doublesPerStage(columns.size, entries[k].length);
    }
    problem.compiler.limits().checkDoubles(work, doubles);
    readsTime = readsTime(integrals);
    integrator = integratorOf(problem, variant);
    system =
        integrator.compile(
            plant,
            new HybridSystem.Additions(
                integrals, formulation.outputs(), varying(), switchedAlong(), mutedEvents()),
            problem.compiler);
  }

  /** What holds the model to a sequence of arcs. */
  public ArcConditions arcConditions() {
    return problem.compiled(
        ArcConditions.class, ArcConditions.class, () -> new ArcConditions(problem, system));
  }

  Flow newFlow(IntegratorSpec spec) {
    return variant.form() == Variant.Form.ARCS
        ? Flow.prescribed(system, spec, columns.size)
        : Flow.of(system, spec, columns.size);
  }

  /** Whether an interval has the rows of the one before. */
  private boolean repeats(int interval) {
    for (Row row : formulation.rows) {
      if (row.appliesTo().test(interval) != row.appliesTo().test(interval - 1)) {
        return false;
      }
    }
    return windows[interval] == windows[interval - 1];
  }

  private static Predicate<Row> appliesTo(int interval) {
    return row -> row.appliesTo().test(interval);
  }

  private static IntegratorSpec integratorOf(ControlProblem problem, Variant variant) {
    IntegratorSpec spec = problem.integrator();
    double tolerance = spec.relativeTolerance();
    if (variant.refinement() > 0) {
      double finer =
          Math.min(tolerance, IntegratorSpec.DEFAULT.relativeTolerance())
              / Math.pow(30, variant.refinement());
      spec =
          spec.withRelativeTolerance(Math.max(finer, Math.min(tolerance, 1e-12)))
              .withAbsoluteTolerance(spec.absoluteTolerance() * finer / tolerance);
    }
    if (variant.form() == Variant.Form.RELAXED
        || variant.form() == Variant.Form.ROUGHLY_CONDENSED) {
      spec = spec.withRelativeTolerance(Math.max(tolerance, RELAXED_TOLERANCE));
    }
    spec = spec.withMaxSteps(Math.min(spec.maxSteps(), MOST_STEPS));
    return variant.smoothed() ? spec.withSteepness(1) : spec;
  }

  private int addIntegral(Node integrand, List<Node> integrals) {
    if (integrand.is(0)) {
      return NONE;
    }
    integrals.add(integrand);
    return firstIntegralRow + integrals.size() - 1;
  }

  /** In discrete time each update is a window. */
  private int windowsOf(int interval) {
    Grid grid = problem.grid();
    if (problem.plant().isDiscrete()) {
      return (int) Math.rint(grid.length(interval) / problem.plant().samplePeriod());
    }
    return ((WINDOWS - 1) / grid.intervals() + 1) << (2 * variant.refinement());
  }

  private Entry[] entriesOf(int interval) {
    List<Entry> found = new ArrayList<>();
    for (int r = 0; r < formulation.rows.size(); r++) {
      Row row = formulation.rows.get(r);
      int count =
          row.site() == Site.PEAK
              ? windows[interval]
              : row.site() == Site.BORDER ? windows[interval] - 1 : 1;
      int watch = 0;
      while (row.site() == Site.PEAK && watched[watch] != row.output()) {
        watch++;
      }
      for (int window = 0; window < count && row.appliesTo().test(interval); window++) {
        for (int part = 0; part < row.parts().size(); part++) {
          found.add(new Entry(row, r, window, watch, part, found.size()));
        }
      }
    }
    return found.toArray(Entry[]::new);
  }

  private boolean readsTime(List<Node> integrals) {
    Plant plant = problem.plant();
    List<Node> read = new ArrayList<>(integrals);
    read.addAll(plant.laws());
    read.addAll(plant.residuals());
    read.add(problem.sumCost);
    for (Event event : plant.events()) {
      read.addAll(event.triggers());
      read.addAll(event.reset());
    }
    List<Node> outputs = formulation.outputs();
    formulation.rows.forEach(row -> read.add(outputs.get(row.output())));
    return read.stream()
        .anyMatch(node -> node.slots().get(Plant.TIME_SLOT) || problem.readsSamples(node));
  }

  private List<Integer> varying() {
    List<Integer> slots = new ArrayList<>();
    for (int i = 0; i < problem.unknowns().size(); i++) {
      slots.add(problem.unknownSlot(i));
    }
    for (Control control : problem.controls()) {
      slots.add(control.channel.valueSlot());
      if (control.isLinear()) {
        slots.addAll(List.of(control.channel.slopeSlot(), control.channel.anchorSlot()));
      } else if (control.remembers) {
        slots.add(control.previousSlot);
      }
    }
    if (problem.grid().kind() != Grid.Kind.FIXED || columns.spans > 0) {
      slots.add(problem.length.slot());
    }
    formulation.slacks.forEach(slack -> slots.add(slack.variable().slot()));
    return slots;
  }

  private Set<Integer> switchedAlong() {
    boolean wanted = variant.smoothed() || variant.form() == Variant.Form.ARCS;
    return wanted ? new HashSet<>(varying()) : Set.of();
  }

  /**
   * Without the events into avoided modes, their guards can be seen from both sides. Without those
   * that end a model's domain, an iterate may pass outside it. Relaxed events fire by schedule.
   */
  private Set<Integer> mutedEvents() {
    List<Event> events = problem.plant().events();
    return IntStream.range(0, events.size())
        .filter(e -> problem.mustNotFire(events.get(e)) || formulation.guardOutputs.get(e) != NONE)
        .boxed()
        .collect(Collectors.toSet());
  }
}
