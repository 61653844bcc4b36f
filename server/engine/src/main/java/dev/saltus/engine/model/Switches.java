package dev.saltus.engine.model;

import dev.saltus.engine.expression.Functions;
import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.piecewise.Branches;
import dev.saltus.engine.piecewise.Staircase;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Finds the surfaces on which expressions switch, and freezes each switch: it then reads its side
 * from a slot, so that the expressions are smooth until the integrator changes that side.
 */
final class Switches {
  private static final Set<Op> PERIODIC = Set.of(Op.SIN, Op.COS, Op.TAN, Op.RINT);

  private record Sides(Node left, Node right) {
    List<Node> key() {
      return List.of(left, right);
    }

    Sides mirrored() {
      return new Sides(/* left= */ right, /* right= */ left);
    }
  }

  /** A switch's surface, and whether the switch sees it the other way round. */
  private record Use(int surface, boolean flipped) {}

  private final Plant plant;
  private final Graph graph;
  private final int firstSlot;
  private final List<Sides> surfaces = new ArrayList<>();
  private final Map<List<Node>, Integer> indexOf = new HashMap<>();

  /** Each expression that holds a hidden switch, in pieces; and the other way round. */
  private final Map<Node, Node> inPieces = new HashMap<>();

  private final Map<Node, Node> asWritten = new HashMap<>();
  private final Map<Integer, String> seams = new HashMap<>();

  /** Each staircase that moves, and the first of its two slots. */
  private final Map<Node, Integer> staircases = new LinkedHashMap<>();

  private final BitSet equalities = new BitSet();

  /**
   * Finds the surfaces under the roots, inner ones first. Their slots start at a given one.
   *
   * @param alsoAlong slots other than the time and the states whose switches count too
   */
  Switches(Plant plant, List<Node> written, Set<Integer> alsoAlong, int freeSlot) {
    this.plant = plant;
    this.graph = plant.graph();

    Map<Node, Node> smoothJoins = new LinkedHashMap<>();
    List<Node> nodes = Node.inOrder(written);
    if (nodes.stream().anyMatch(node -> Functions.hidesSwitch(node) || node.op().isStaircase())) {
      nodes = Node.inOrder(exposeSwitches(written, smoothJoins, freeSlot));
    }
    this.firstSlot = freeSlot + 2 * staircases.size();
    List<Node> switches = nodes.stream().filter(node -> node.op().isSwitch()).toList();
    BitSet moving =
        Node.continuousDependents(switches, slot -> plant.moves(slot) || alsoAlong.contains(slot));
    for (Node node : switches) {
      if (moving.get(node.id()) && useOf(node).surface < 0) {
        Sides sides = sidesOf(node);
        Sides readable = moving.get(sides.left.id()) ? sides : sides.mirrored();
        indexOf.put(readable.key(), surfaces.size());
        surfaces.add(readable);
      }
    }
    surfacesOf(switches.stream().filter(node -> node.op() == Op.EQUAL).toList())
        .forEach(equalities::set);
    if (!smoothJoins.isEmpty()) {
      smoothJoins.forEach(
          (join, call) -> seams.putIfAbsent(useOf(join).surface, plant.print(call)));
      surfacesOf(inPieces(Node.inOrder(written))).forEach(seams::remove);
    }
  }

  private List<Node> exposeSwitches(List<Node> written, Map<Node, Node> smoothJoins, int freeSlot) {
    BitSet moving = Node.continuousDependents(written, plant::moves);
    return Graph.rewrite(
        written,
        (node, arguments) -> {
          Node exposed = graph.rebuild(node, arguments);
          if (Functions.hidesSwitch(exposed) && moving.get(node.id())) {
            exposed = Functions.inPieces(graph, exposed, join -> smoothJoins.put(join, node));
          } else if (exposed.op().isStaircase() && moving.get(node.argument(0).id())) {
            int slot = staircases.computeIfAbsent(exposed, s -> freeSlot + 2 * staircases.size());
            exposed = Staircase.aroundSteps(graph, exposed, slot);
          }
          inPieces.put(node, exposed);
          asWritten.put(exposed, node);
          return exposed;
        });
  }

  private List<Node> inPieces(List<Node> written) {
    return inPieces.isEmpty() ? written : graph.substitute(written, inPieces);
  }

  private IntStream surfacesOf(List<Node> nodes) {
    return nodes.stream()
        .filter(node -> node.op().isSwitch())
        .mapToInt(node -> useOf(node).surface)
        .filter(surface -> surface >= 0);
  }

  /** What a switch compares. A difference against zero is its two terms against each other. */
  private Sides sidesOf(Node node) {
    Node zero = graph.constant(0);
    Sides sides =
        new Sides(node.argument(0), node.arguments().size() > 1 ? node.argument(1) : zero);
    while (sides.left.is(0) || sides.right.is(0)) {
      boolean reversed = sides.left.is(0);
      Node term = reversed ? sides.right : sides.left;
      Sides inner;
      if (term.op() == Op.SUBTRACT) {
        inner = new Sides(term.argument(0), term.argument(1));
      } else if (term.op() == Op.NEGATE) {
        inner = new Sides(zero, term.argument(0));
      } else {
        break;
      }
      sides = reversed ? inner.mirrored() : inner;
    }
    return sides;
  }

  private Use useOf(Node node) {
    Sides sides = sidesOf(node);
    Integer index = indexOf.get(sides.key());
    return index != null
        ? new Use(index, false)
        : new Use(indexOf.getOrDefault(sides.mirrored().key(), -1), true);
  }

  /** The expressions with each switch on a known surface frozen. The others stay live. */
  List<Node> freeze(List<Node> roots) {
    return surfaces.isEmpty() || roots.isEmpty()
        ? roots
        : Graph.rewrite(inPieces(roots), this::freeze);
  }

  private Node freeze(Node node, List<Node> arguments) {
    Use use = node.op().isSwitch() ? useOf(node) : new Use(-1, false);
    if (use.surface < 0) {
      return arguments.equals(node.arguments()) ? node : graph.rebuild(node, arguments);
    }
    Node slot = graph.variable(firstSlot + use.surface);
    Node side = use.flipped ? graph.negate(slot) : slot;
    Node zero = graph.constant(0);
    Node first = arguments.get(0);
    return switch (node.op()) {
      case SIGN -> equalities.get(use.surface) ? graph.apply(Op.SIGN, side) : side;
      case EQUAL ->
          graph.apply(Op.NOT, graph.apply(Op.EQUAL, graph.square(slot), graph.constant(1)));
      case ABS -> graph.select(graph.apply(Op.AT_LEAST, side, zero), first, graph.negate(first));
      case MAX -> graph.select(graph.apply(Op.AT_LEAST, side, zero), first, arguments.get(1));
      case MIN -> graph.select(graph.apply(Op.GREATER, side, zero), arguments.get(1), first);
      default -> graph.apply(node.op(), side, zero);
    };
  }

  /** The slot after those of the staircases and the sides. */
  int endSlot() {
    return firstSlot + surfaces.size();
  }

  List<Staircase> staircases() {
    List<Staircase> found = new ArrayList<>();
    staircases.forEach(
        (node, slot) ->
            found.add(
                new Staircase(
                    node,
                    slot,
                    useOf(Staircase.reaches(graph, node, slot)).surface,
                    useOf(Staircase.reaches(graph, node, slot + 1)).surface)));
    return found;
  }

  /** For each surface, the function that is zero on it. */
  List<Node> distances() {
    return surfaces.stream()
        .map(sides -> graph.subtract(asWritten(sides.left), asWritten(sides.right)))
        .toList();
  }

  private Node asWritten(Node node) {
    return asWritten.getOrDefault(node, node);
  }

  /** For each surface, the condition under which it lies in a branch that the roots take. */
  List<Node> relevance(List<Node> written) {
    List<Node> roots = inPieces(written);
    List<Node> relevant = new ArrayList<>(Collections.nCopies(surfaces.size(), graph.constant(0)));
    if (surfaces.isEmpty()) {
      return relevant;
    }
    Branches.reached(graph, roots)
        .forEach(
            (node, when) -> {
              int surface = node.op().isSwitch() ? useOf(node).surface : -1;
              if (surface >= 0) {
                relevant.set(surface, graph.apply(Op.OR, relevant.get(surface), when));
              }
            });
    return relevant;
  }

  /**
   * Describes the surfaces.
   *
   * @param ofAlgebraics the surfaces whose sides the algebraic variables depend on
   */
  List<Surface> describe(List<Node> frozenDistances, BitSet ofAlgebraics) {
    int[] firstEvent = new int[surfaces.size()];
    Arrays.fill(firstEvent, plant.events().size());
    for (int e = plant.events().size() - 1; e >= 0; e--) {
      int event = e;
      under(plant.events().get(e).triggers()).stream().forEach(k -> firstEvent[k] = event);
    }
    int firstAlgebraic = Plant.FIRST_STATE_SLOT + plant.stateCount();
    int endAlgebraic = firstAlgebraic + plant.algebraicCount();
    List<List<Integer>> dependents = new ArrayList<>();
    surfaces.forEach(sides -> dependents.add(new ArrayList<>()));
    Map<Integer, String> steps = new HashMap<>();
    for (Staircase staircase : staircases()) {
      String step = staircase.isEndless() ? "a whole number" : "a breakpoint";
      steps.put(staircase.surface(0), step);
      steps.put(staircase.surface(1), step);
    }
    List<BitSet> ancestors = new ArrayList<>();
    List<Surface> described = new ArrayList<>();
    for (int k = 0; k < surfaces.size(); k++) {
      BitSet slots = frozenDistances.get(k).slots();
      BitSet inner = slots.get(firstSlot, firstSlot + k);
      slots.get(firstSlot, firstSlot + k).stream().forEach(j -> inner.or(ancestors.get(j)));
      if (!slots.get(firstAlgebraic, endAlgebraic).isEmpty() && !ofAlgebraics.get(k)) {
        inner.or(ofAlgebraics);
      }
      ancestors.add(inner);
      for (int j = inner.nextSetBit(0); j >= 0; j = inner.nextSetBit(j + 1)) {
        dependents.get(j).add(k);
      }
      Sides sides = surfaces.get(k);
      described.add(
          new Surface(
              plant.print(asWritten(sides.left)),
              steps.containsKey(k) ? steps.get(k) : plant.print(asWritten(sides.right)),
              firstSlot + k,
              !slots.get(Plant.FIRST_STATE_SLOT, endAlgebraic).isEmpty(),
              !inner.isEmpty(),
              equalities.get(k),
              seams.getOrDefault(k, ""),
              oscillates(frozenDistances.get(k)),
              firstEvent[k],
              dependents.get(k)));
    }
    return described;
  }

  private boolean oscillates(Node distance) {
    BitSet moving = Node.continuousDependents(List.of(distance), plant::moves);
    return Node.inOrder(List.of(distance)).stream()
        .anyMatch(node -> moving.get(node.id()) && PERIODIC.contains(node.op()));
  }

  /** The surfaces that the switches under some roots lie on. */
  BitSet under(List<Node> roots) {
    BitSet found = new BitSet();
    if (!surfaces.isEmpty()) {
      surfacesOf(Node.inOrder(inPieces(roots))).forEach(found::set);
    }
    return found;
  }
}
