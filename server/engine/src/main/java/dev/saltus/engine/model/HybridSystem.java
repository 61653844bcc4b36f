package dev.saltus.engine.model;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.piecewise.Branches;
import dev.saltus.engine.piecewise.Staircase;
import dev.saltus.engine.piecewise.TableRead;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A plant with a task's integrals and outputs, lowered for integration. Threads can share it.
 *
 * <p>Jacobians have these columns: the time, the states, the task's varying slots, and last the
 * algebraic variables.
 */
public final class HybridSystem {
  /**
   * What a task adds to its plant.
   *
   * @param integrals integrated beside the states, with their switches located
   * @param outputs evaluated on request
   * @param varying the slots, other than time and states, that derivatives are taken by
   * @param switchedAlong slots, such as decided inputs, whose switches are smoothed or frozen too
   * @param mutedEvents the events, by index, that never fire
   */
  public record Additions(
      List<Node> integrals,
      List<Node> outputs,
      List<Integer> varying,
      Set<Integer> switchedAlong,
      Set<Integer> mutedEvents) {
    public Additions(List<Node> integrals, List<Node> outputs, List<Integer> varying) {
      this(integrals, outputs, varying, Set.of(), Set.of());
    }
  }

  private final Plant plant;
  private final FunctionCompiler compiler;
  private final Additions additions;
  private final int[] columnSlots;
  private final double[] frame;
  private final Switches switches;
  private final Roots roots;
  private final List<Surface> surfaces;
  private final int[] surfacesOfOutputs;
  private final List<String> exactSwitches;
  private final Equations laws;
  private final Equations residuals;
  private final Equations outputs;
  private final Equations initial;
  private final Equations distances;
  private final Equations radicands;
  private final Equations divisors;
  private final Equations status;
  private final List<Delay.Tap> taps;
  private final List<Integer> varying;
  private final Equations delayed;
  private final Equations delayTimes;
  private final List<Staircase> staircases;
  private final List<TableRead> tableReads;
  private final Equations tableArguments;
  private final List<Equations> resets;

  /**
   * Lowers a plant that has no faults.
   *
   * @param located whether switches are frozen and located, or evaluated live as a plain map does
   * @param steepness of the smoothing, or 0 for exact switches
   */
  public HybridSystem(
      Plant plant,
      Additions additions,
      boolean located,
      double steepness,
      FunctionCompiler compiler) {
    this.plant = plant;
    this.compiler = compiler;
    this.additions = additions;
    this.taps = List.copyOf(plant.taps());
    this.varying =
        Stream.concat(additions.varying().stream(), taps.stream().map(Delay.Tap::slot)).toList();
    this.columnSlots = columnSlots(plant, varying);
    int states = plant.stateCount();
    int laws = states + additions.integrals().size();
    int equations = laws + plant.algebraicCount();

    List<Node> all =
        join(
            plant.laws(),
            additions.integrals(),
            join(
                plant.residuals(),
                additions.outputs(),
                taps.stream().map(tap -> tap.delay().source()).toList()));
    Smoothing smoothing =
        steepness > 0 ? new Smoothing(plant, all, additions.switchedAlong()) : null;
    this.exactSwitches = smoothing == null ? List.of() : smoothing.exactSwitches();
    if (smoothing != null) {
      all = new ArrayList<>(smoothing.expressions());
      // A state that holds whole numbers cannot take a blend.
      for (int i = 0; i < states; i++) {
        if (plant.model().states().get(i).type() != ModelSpec.Type.REAL) {
          all.set(i, plant.laws().get(i));
        }
      }
    }
    List<Node> motion = join(all.subList(0, states), all.subList(laws, equations), List.of());
    List<Node> conditions =
        IntStream.range(0, plant.events().size())
            .mapToObj(
                e ->
                    additions.mutedEvents().contains(e)
                        ? plant.graph().constant(0)
                        : plant.events().get(e).condition())
            .toList();
    List<Node> clocks = clocks(plant, located);
    List<Node> sources = all.subList(all.size() - taps.size(), all.size());
    List<Node> watched = join(motion, all.subList(states, laws), join(conditions, clocks, sources));

    List<Node> residuals = all.subList(laws, equations);
    List<Node> outputs = all.subList(equations, all.size() - taps.size());
    List<Node> nodes = located ? Node.inOrder(join(watched, outputs, List.of())) : List.of();

    double[] plantFrame = plant.frame();
    // The algebraic variables come first, since other switches may depend on theirs.
    List<Node> sided = located ? join(residuals, watched, jumpsUnder(outputs)) : List.of();
    this.switches =
        new Switches(
            plant,
            sided,
            smoothing == null ? additions.switchedAlong() : Set.of(),
            plantFrame.length);
    int firstWidthSlot = switches.endSlot();
    this.staircases = switches.staircases();
    this.roots = new Roots(plant, nodes, switches, firstWidthSlot);
    List<Node> underRoots = roots.radicands();
    this.radicands =
        new Equations(plant, compiler, columnSlots, underRoots, underRoots, roots, r -> "a root");
    List<Node> factors = Divisors.among(plant, nodes);
    this.divisors = equations(factors, d -> plant.print(factors.get(d)));
    this.distances =
        equations(switches.distances(), k -> "the switch " + surfaces().get(k).describe(0));
    this.surfaces = switches.describe(distances.nodes(), switches.under(residuals));
    this.frame = Arrays.copyOf(plantFrame, firstWidthSlot + roots.count());
    frame[Plant.STEEPNESS_SLOT] = steepness;
    staircases.forEach(staircase -> frame[staircase.slot(1)] = 1);

    this.laws = equations(all.subList(0, laws), this::lawLabel);
    this.residuals =
        equations(residuals, i -> "the equation of " + plant.model().algebraics().get(i).name());
    this.outputs = equations(outputs, i -> plant.print(additions.outputs().get(i)));
    this.surfacesOfOutputs = switches.under(outputs).stream().toArray();
    this.status =
        equations(
            join(
                join(conditions, switches.relevance(watched), reported(motion)), clocks, List.of()),
            i -> "the event " + Words.quote(plant.events().get(i).name()));
    Map<Node, Node> reached = whenTablesAreRead(additions);
    this.tableReads =
        plant.tableReads().stream().filter(r -> reached.containsKey(r.call())).toList();
    this.tableArguments = tableArguments(reached);
    this.delayed = equations(sources, i -> "the value for " + taps.get(i).delay().describe());
    this.delayTimes =
        equations(
            taps.stream().map(tap -> tap.delay().time()).toList(),
            i -> "the time of " + taps.get(i).delay().describe());
    this.resets = plant.events().stream().map(this::reset).toList();
    // Plain numbers stay out of the code, so that a new initial state does not recompile.
    List<Node> formulas =
        plant.initial().stream()
            .map(node -> node.isConstant() ? plant.graph().constant(0) : node)
            .toList();
    this.initial =
        equations(formulas, i -> "the initial value of " + plant.outputs().get(i).name());
  }

  /**
   * The counts of the timed events. A map's times are sums of steps, and rounding must not put an
   * event one step late.
   */
  private static List<Node> clocks(Plant plant, boolean located) {
    List<Node> clocks = plant.events().stream().map(Event::clock).filter(Objects::nonNull).toList();
    if (located || clocks.isEmpty()) {
      return clocks;
    }
    Graph graph = plant.graph();
    Node now = graph.variable(Plant.TIME_SLOT);
    Node later = graph.add(now, graph.multiply(1e-14, graph.apply(Op.ABS, now)));
    return graph.substitute(clocks, Map.of(now, later));
  }

  private Map<Node, Node> whenTablesAreRead(Additions additions) {
    if (plant.tableReads().isEmpty()) {
      return Map.of();
    }
    List<Node> roots =
        new ArrayList<>(join(plant.laws(), plant.residuals(), additions.integrals()));
    roots.addAll(additions.outputs());
    taps.forEach(tap -> roots.add(tap.delay().source()));
    plant.events().forEach(event -> roots.add(event.condition()));
    return Branches.reached(plant.graph(), roots);
  }

  private Equations tableArguments(Map<Node, Node> reached) {
    Graph graph = plant.graph();
    List<Node> live =
        tableReads.stream()
            .map(
                read ->
                    graph.select(
                        reached.getOrDefault(read.call(), graph.constant(0)),
                        read.argument(),
                        graph.constant(read.min())))
            .toList();
    return new Equations(
        plant, compiler, columnSlots, live, live, roots, i -> "a table's argument");
  }

  /** An output's jumps are not located, but a sample has to know when it lies on one. */
  private static List<Node> jumpsUnder(List<Node> outputs) {
    return Node.inOrder(outputs).stream().filter(node -> node.op().jumps()).toList();
  }

  private static int[] columnSlots(Plant plant, List<Integer> varying) {
    int firstAlgebraic = Plant.FIRST_STATE_SLOT + plant.stateCount();
    return Stream.of(
            IntStream.of(Plant.TIME_SLOT),
            IntStream.range(Plant.FIRST_STATE_SLOT, firstAlgebraic),
            varying.stream().mapToInt(Integer::intValue),
            IntStream.range(firstAlgebraic, firstAlgebraic + plant.algebraicCount()))
        .flatMapToInt(slots -> slots)
        .toArray();
  }

  /**
   * For each surface, when its crossings are worth listing: a signal's steps and seams never are.
   */
  private List<Node> reported(List<Node> motion) {
    List<Node> reported = new ArrayList<>(switches.relevance(motion));
    BitSet ofSignals = switches.under(plant.unlisted());
    for (int k = 0; k < reported.size(); k++) {
      if (ofSignals.get(k) || surfaces.get(k).isSeam()) {
        reported.set(k, plant.graph().constant(0));
      }
    }
    return reported;
  }

  private String lawLabel(int index) {
    if (index >= plant.stateCount()) {
      return "the integral of "
          + plant.print(additions.integrals().get(index - plant.stateCount()));
    }
    return (plant.isDiscrete() ? "the next value of " : "the derivative of ")
        + plant.stateNames().get(index);
  }

  private Equations reset(Event event) {
    IntFunction<String> label =
        i -> "the reset of " + plant.stateNames().get(i) + " by " + Words.quote(event.name());
    return new Equations(plant, compiler, columnSlots, event.reset(), event.reset(), roots, label);
  }

  private Equations equations(List<Node> live, IntFunction<String> label) {
    return new Equations(plant, compiler, columnSlots, live, switches.freeze(live), roots, label);
  }

  private static List<Node> join(List<Node> first, List<Node> second, List<Node> third) {
    return Stream.of(first, second, third).flatMap(List::stream).toList();
  }

  public Plant plant() {
    return plant;
  }

  public Limits limits() {
    return compiler.limits();
  }

  /**
   * A fresh frame: the plant's, then the staircases' steps, each surface's side, then each root's
   * width.
   */
  public double[] frame() {
    return frame.clone();
  }

  /** The slot behind each column of a Jacobian. */
  public int[] columnSlots() {
    return columnSlots.clone();
  }

  /** The task's varying slots, and then those of the delayed values. */
  public List<Integer> varying() {
    return varying;
  }

  public List<Delay.Tap> taps() {
    return taps;
  }

  /** For each of the {@link #taps}, the present value of what it delays. */
  public Equations delayed() {
    return delayed;
  }

  public Equations delayTimes() {
    return delayTimes;
  }

  public List<Surface> surfaces() {
    return surfaces;
  }

  public List<Staircase> staircases() {
    return staircases;
  }

  public List<TableRead> tableReads() {
    return tableReads;
  }

  /** For each of {@link #tableReads}, its argument; or its least, in a branch that is not taken. */
  public Equations tableArguments() {
    return tableArguments;
  }

  /** The surfaces whose sides the outputs read. */
  public int[] surfacesOfOutputs() {
    return surfacesOfOutputs.clone();
  }

  /** The switches that smoothing left exact. */
  public List<String> exactSwitches() {
    return exactSwitches;
  }

  /** The states' derivatives, or their next values in discrete time, and then the integrands. */
  public Equations laws() {
    return laws;
  }

  public Equations residuals() {
    return residuals;
  }

  public Equations outputs() {
    return outputs;
  }

  /** {@link Plant#initial}, with zero where that is a plain number. */
  public Equations initial() {
    return initial;
  }

  /** For each surface, the function whose sign is its side. */
  public Equations distances() {
    return distances;
  }

  /** What each root of the state is taken of. */
  public Equations radicands() {
    return radicands;
  }

  /** The functions at whose zeros some expression may have a pole. */
  public Equations divisors() {
    return divisors;
  }

  /** Where the frame holds the width of the first root. */
  public int firstWidthSlot() {
    return frame.length - roots.count();
  }

  /**
   * Truth values: each event's condition; for each surface, whether it must be watched; for each
   * surface, whether it switches the plant's motion and is to be listed. Then each timed event's
   * count.
   */
  public Equations status() {
    return status;
  }

  /** The states after an event; empty if it resets none. */
  public Equations reset(int event) {
    return resets.get(event);
  }
}
