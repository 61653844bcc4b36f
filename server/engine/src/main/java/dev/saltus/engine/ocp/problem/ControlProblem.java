package dev.saltus.engine.ocp.problem;

import dev.saltus.engine.deadtime.FiniteDelays;
import dev.saltus.engine.deadtime.Horizon;
import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Event;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.InputOptions;
import dev.saltus.engine.ocp.problem.ControlSpec.Unknown;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An optimal control task with its names resolved, always as a minimisation. Threads can share it.
 * Mistakes go to the {@link Faults} that it was made with, and nothing may run while there are any.
 */
public final class ControlProblem {
  public final FunctionCompiler compiler;
  public final Node terminalCost;
  public final Node integralCost;
  public final Node sumCost;
  public final List<Constraint> constraints;

  /** The length of the present interval. */
  public final Node length;

  /** The penalty and the smoothing of Wang and Gatzke's method. */
  public final Node rho;

  public final Node epsilon;

  private final Plant plant;
  private final ControlSpec spec;
  private final IntegratorSpec integrator;
  private final Grid grid;
  private final @Nullable FiniteDelays finiteDelays;
  private final List<Control> controls = new ArrayList<>();
  private final List<Node> slacks = new ArrayList<>();
  private final int[] unknownSlots;
  private final BitSet decidedSlots = new BitSet();
  private final BitSet steppingSlots = new BitSet();
  private final Map<Object, Object> compiled = new HashMap<>();

  public ControlProblem(
      ModelSpec model,
      ScenarioSpec scenario,
      ControlSpec spec,
      IntegratorSpec integrator,
      FunctionCompiler compiler,
      Faults faults) {
    this(model, scenario, spec, integrator, compiler, /* exactDelays= */ false, faults);
  }

  private ControlProblem(
      ModelSpec model,
      ScenarioSpec scenario,
      ControlSpec spec,
      IntegratorSpec integrator,
      FunctionCompiler compiler,
      boolean exactDelays,
      Faults faults) {
    this.spec = spec;
    this.integrator = integrator;
    this.compiler = compiler;
    Plant written = new Plant(model, withRamps(scenario, spec), compiler.limits(), faults);
    grid = Grid.of(spec.grid(), written, compiler.limits(), faults);
    written.requireDelayed(
        scenario.past().keySet(), scenario.path() + ".resume_from.past.", faults);
    finiteDelays =
        exactDelays || written.delays().isEmpty() || !faults.isEmpty()
            ? null
            : new FiniteDelays(
                written, horizonOf(spec, grid, integrator), compiler.limits(), faults);
    plant = finiteDelays == null ? written : finiteDelays.plant();
    int delaysOfModel = plant.delays().size();
    length =
        Optional.ofNullable(finiteDelays)
            .flatMap(FiniteDelays::intervalLength)
            .orElseGet(() -> plant.newSlot("the interval's length", 0));
    rho = plant.newSlot("rho", 0);
    epsilon = plant.newSlot("epsilon", 0);
    readControls(faults);
    unknownSlots = readUnknowns(faults);
    ControlSpec.Objective objective = spec.objective();
    terminalCost = cost(objective.terminal(), "terminal");
    integralCost = cost(objective.integral(), "integral");
    sumCost =
        controls.stream().map(c -> c.moveCost).reduce(cost(objective.sum(), "sum"), graph()::add);
    Constraints reader = new Constraints(plant, grid, faults);
    reader.addStateBounds();
    reader.addWritten(spec.constraints());
    grid.phases().forEach(reader::addWritten);
    reader.addAvoided(spec.avoidedModes());
    controls.forEach(control -> reader.all.addAll(control.moveLimits));
    constraints = List.copyOf(reader.all);
    if (plant.delays().size() > delaysOfModel) {
      faults.add(path(), FiniteDelays.ONLY_IN_THE_MODEL);
    }
    requireSomethingToDo(faults);
    classifySlots();
  }

  private static ScenarioSpec withRamps(ScenarioSpec scenario, ControlSpec spec) {
    return scenario.withRamps(
        spec.inputs().entrySet().stream()
            .filter(entry -> entry.getValue().linear())
            .map(Map.Entry::getKey)
            .collect(Collectors.toSet()));
  }

  private static Horizon horizonOf(ControlSpec spec, Grid grid, IntegratorSpec integrator) {
    double longest = IntStream.range(0, grid.intervals()).mapToDouble(grid::length).max().orElse(0);
    Map<String, Double> previous = new HashMap<>();
    spec.inputs()
        .forEach((name, own) -> own.previous().ifPresent(value -> previous.put(name, value)));
    return new Horizon(
        IntStream.rangeClosed(0, grid.intervals()).mapToObj(grid::node).toList(),
        grid.kind() == Grid.Kind.FIXED,
        grid.kind() == Grid.Kind.FREE_END,
        integrator.hasFixedSteps() ? longest / integrator.steps() : 0,
        spec.unknowns().stream().map(Unknown::name).collect(Collectors.toSet()),
        previous);
  }

  /** The states and signals that stand for the model's delays, if it has any. */
  public Optional<FiniteDelays> finiteDelays() {
    return Optional.ofNullable(finiteDelays);
  }

  /** The same problem with the model's delays as they are written. It can only be simulated. */
  public ControlProblem withExactDelays() {
    if (finiteDelays == null) {
      return this;
    }
    ModelSpec model = plant.model().toBuilder().memory(List.of(), false).build();
    return compiled(
        "exact delays",
        ControlProblem.class,
        () ->
            new ControlProblem(
                model, plant.scenario(), spec, integrator, compiler, true, new Faults()));
  }

  private void readControls(Faults faults) {
    for (int i = 0; i < plant.inputs().size(); i++) {
      Channel channel = plant.inputs().get(i);
      if (channel.isFree()) {
        InputOptions options = spec.inputs().getOrDefault(channel.name(), InputOptions.NONE);
        controls.add(new Control(plant, i, options, grid, length, faults));
      }
    }
    spec.inputs().keySet().forEach(name -> control(name, path() + ".controls." + name, faults));
    for (Phase phase : grid.phases()) {
      phase
          .spec()
          .inputs()
          .keySet()
          .forEach(name -> control(name, phase.field() + ".controls." + name, faults));
    }
  }

  private int[] readUnknowns(Faults faults) {
    int[] slots = new int[spec.unknowns().size()];
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < slots.length; i++) {
      Unknown unknown = spec.unknowns().get(i);
      String field = path() + ".unknowns[" + i + "]";
      faults.requireRange(field, unknown.min(), unknown.max());
      int state = plant.stateNames().indexOf(unknown.name());
      if (!seen.add(unknown.name())) {
        faults.add(field + ".name", Words.quote(unknown.name()) + " is listed twice");
      } else if (plant.parameterSlots().containsKey(unknown.name())) {
        slots[i] = plant.parameterSlots().getOrDefault(unknown.name(), 0);
      } else if (state < 0) {
        List<String> known = new ArrayList<>(plant.parameterSlots().keySet());
        known.addAll(plant.stateNames());
        faults.add(field + ".name", Words.unknown("parameter or state", unknown.name(), known));
      } else if (plant.model().states().get(state).type() != ModelSpec.Type.REAL) {
        faults.add(
            field + ".name", "the start of a state that holds whole numbers cannot be decided");
      } else {
        slots[i] = plant.decideInitial(state);
      }
    }
    return slots;
  }

  private Node cost(String text, String term) {
    if (text.isEmpty()) {
      return graph().constant(0);
    }
    Node node = plant.parse(text, objectiveField() + "." + term + ".expression");
    return isMaximized() ? graph().negate(node) : node;
  }

  private void requireSomethingToDo(Faults faults) {
    ControlSpec.Objective objective = spec.objective();
    if ((objective.terminal() + objective.integral() + objective.sum()).isEmpty()
        && sumCost.is(0)
        && spec.constraints().isEmpty()
        && grid.phases().stream().allMatch(phase -> phase.spec().constraints().isEmpty())) {
      faults.add(
          objectiveField(), "give a 'terminal', 'integral' or 'sum' term, or a constraint to meet");
    }
    if (controls.isEmpty()
        && unknownSlots.length == 0
        && grid.kind() == Grid.Kind.FIXED
        && !grid.isStandIn()) {
      faults.add(
          path(),
          "nothing is left to decide: every input has a signal, the grid is fixed and there are no 'unknowns'");
    }
  }

  private void classifySlots() {
    decidedSlots.set(
        Plant.FIRST_STATE_SLOT,
        Plant.FIRST_STATE_SLOT + plant.stateCount() + plant.algebraicCount());
    for (int slot : unknownSlots) {
      decidedSlots.set(slot);
    }
    decidedSlots.set(Plant.TIME_SLOT, grid.kind() != Grid.Kind.FIXED);
    for (Control control : controls) {
      steppingSlots.or(control.channel.node().slots());
      steppingSlots.set(control.previousSlot);
    }
    steppingSlots.clear(Plant.TIME_SLOT);
    decidedSlots.or(steppingSlots);
  }

  /** The place of a decided input among {@link #controls}, or -1 after noting a fault. */
  public int control(String name, String field, Faults faults) {
    List<String> names = controls.stream().map(Control::name).toList();
    if (!names.contains(name)) {
      faults.add(
          field,
          plant.scenario().inputs().containsKey(name)
              ? Words.quote(name) + " has a signal, so it is not decided"
              : Words.unknown("input", name, names));
    }
    return names.indexOf(name);
  }

  public Plant plant() {
    return plant;
  }

  public ControlSpec spec() {
    return spec;
  }

  public IntegratorSpec integrator() {
    return integrator;
  }

  public Grid grid() {
    return grid;
  }

  /** The decided inputs, in the model's order. */
  public List<Control> controls() {
    return controls;
  }

  public List<Unknown> unknowns() {
    return spec.unknowns();
  }

  public int unknownSlot(int index) {
    return unknownSlots[index];
  }

  public boolean isMaximized() {
    return spec.objective().maximized();
  }

  /** An objective, or a slope of it, in the sense that the user wrote. */
  public double asWritten(double minimized) {
    return isMaximized() ? 0 - minimized : minimized;
  }

  /** Whether fixed steps or smoothing stand in for the model's own equations. */
  public boolean isApproximate() {
    return integrator.steepness() > 0 || !(integrator.locates(plant) || plant.isDiscrete());
  }

  /** Whether path constraints hold between the nodes too. */
  public boolean holdsBetweenNodes() {
    return !spec.nodesOnly() && (plant.isDiscrete() || integrator.locates(plant));
  }

  /** Whether more than real numbers pass from one interval to the next. */
  public boolean hasDiscreteState() {
    return !plant.model().events().isEmpty() || hasWholeNumberState();
  }

  public boolean hasWholeNumberState() {
    return plant.model().states().stream().anyMatch(state -> state.type() != ModelSpec.Type.REAL);
  }

  /** Whether an event can end the run before the grid does. */
  public boolean canStop() {
    return plant.model().events().stream().anyMatch(ModelSpec.Event::stop);
  }

  /** Whether an event leads into a mode to avoid, or out of the model's domain. */
  public boolean mustNotFire(Event event) {
    return event.effect() == Event.Effect.FAIL
        || (event.to() != Event.ANY_MODE
            && spec.avoidedModes().contains(plant.modeName(event.to())));
  }

  public Graph graph() {
    return plant.graph();
  }

  /** The slot of a slack, which all formulations share. */
  public Node slack(int index) {
    while (slacks.size() <= index) {
      slacks.add(plant.newSlot("a slack", 0));
      decidedSlots.set(slacks.get(slacks.size() - 1).slot());
    }
    return slacks.get(index);
  }

  public boolean isDecidedSlot(int slot) {
    return decidedSlots.get(slot);
  }

  /** Whether an expression's value can depend on a decision. */
  public boolean isDecided(Node node) {
    return node.slots().intersects(decidedSlots);
  }

  /** Whether an expression reads a decided input, so that it can jump at a node. */
  public boolean readsControl(Node node) {
    BitSet slots = node.slots();
    int first = Plant.FIRST_STATE_SLOT + plant.stateCount();
    boolean algebraic = !slots.get(first, first + plant.algebraicCount()).isEmpty();
    return slots.intersects(steppingSlots) || (algebraic && !controls.isEmpty());
  }

  /** Whether an expression can change within an interval. */
  public boolean moves(Node node) {
    BitSet slots = node.slots();
    return slots.previousSetBit(
                Plant.FIRST_STATE_SLOT + plant.stateCount() + plant.algebraicCount() - 1)
            >= 0
        || readsSamples(node);
  }

  /** Whether an expression can jump within an interval, as a limit that holds in a zone does. */
  public boolean jumps(Node node) {

    return Node.inOrder(List.of(node)).stream().anyMatch(n -> n.op().jumps() && moves(n));
  }

  /** Whether an expression reads a given signal that can step. */
  public boolean readsSamples(Node node) {
    BitSet slots = node.slots();
    return plant.channels().stream()
        .anyMatch(c -> !c.isFree() && c.valueSlot() >= 0 && slots.get(c.valueSlot()));
  }

  /** Compiling a variant can add slots, so the frame is read under the same lock. */
  public synchronized double[] frame() {
    return plant.frame();
  }

  /** A compiled form of the problem. It is made once for each key, and threads share it. */
  public synchronized <T> T compiled(Object key, Class<T> type, Supplier<T> maker) {
    return type.cast(compiled.computeIfAbsent(key, absent -> maker.get()));
  }

  private String path() {
    return plant.scenario().path();
  }

  private String objectiveField() {
    return path() + (isMaximized() ? ".maximize" : ".minimize");
  }
}
