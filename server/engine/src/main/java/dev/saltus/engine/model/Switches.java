package dev.saltus.engine.model;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the surfaces on which expressions switch, and freezes each switch: it then reads its side
 * from a slot, so that the expressions are smooth until the integrator changes that side.
 */
final class Switches {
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

  /** Finds the surfaces under the roots, inner ones first. Their sides start at a slot. */
  Switches(Plant plant, List<Node> roots, int firstSlot) {
    this.plant = plant;
    this.graph = plant.graph();
    this.firstSlot = firstSlot;
    BitSet moving = Node.dependents(roots, plant::moves);
    for (Node node : Node.inOrder(roots)) {
      if (node.op().isSwitch() && moving.get(node.id()) && useOf(node).surface < 0) {
        Sides sides = sidesOf(node);
        Sides readable = moving.get(sides.left.id()) ? sides : sides.mirrored();
        indexOf.put(readable.key(), surfaces.size());
        surfaces.add(readable);
      }
    }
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
    return surfaces.isEmpty() ? roots : Graph.rewrite(roots, this::freeze);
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
      case SIGN -> side;
      case ABS -> graph.select(graph.apply(Op.AT_LEAST, side, zero), first, graph.negate(first));
      case MAX -> graph.select(graph.apply(Op.AT_LEAST, side, zero), first, arguments.get(1));
      case MIN -> graph.select(graph.apply(Op.GREATER, side, zero), arguments.get(1), first);
      default -> graph.apply(node.op(), side, zero);
    };
  }

  int count() {
    return surfaces.size();
  }

  /** For each surface, the function that is zero on it. */
  List<Node> distances() {
    return surfaces.stream().map(sides -> graph.subtract(sides.left, sides.right)).toList();
  }

  /** For each surface, the condition under which it lies in a branch that the roots take. */
  List<Node> relevance(List<Node> roots) {
    List<Node> relevant = new ArrayList<>(Collections.nCopies(surfaces.size(), graph.constant(0)));
    if (surfaces.isEmpty()) {
      return relevant;
    }
    Map<Node, Node> reached = new HashMap<>();
    roots.forEach(root -> reached.put(root, graph.constant(1)));
    List<Node> order = Node.inOrder(roots);
    for (int i = order.size() - 1; i >= 0; i--) {
      Node node = order.get(i);
      Node when = reached.getOrDefault(node, graph.constant(0));
      int surface = node.op().isSwitch() ? useOf(node).surface : -1;
      if (surface >= 0) {
        relevant.set(surface, graph.apply(Op.OR, relevant.get(surface), when));
      }
      for (int a = 0; a < node.arguments().size(); a++) {
        if (!node.argument(a).arguments().isEmpty()) {
          reached.merge(
              node.argument(a), whenRead(node, a, when), (x, y) -> graph.apply(Op.OR, x, y));
        }
      }
    }
    return relevant;
  }

  private Node whenRead(Node node, int argument, Node when) {
    if (node.op() != Op.SELECT || argument == 0) {
      return when;
    }
    Node condition = node.argument(0);
    return graph.apply(Op.AND, when, argument == 1 ? condition : graph.apply(Op.NOT, condition));
  }

  List<Surface> describe(List<Node> frozenDistances) {
    List<List<Integer>> dependents = new ArrayList<>();
    surfaces.forEach(sides -> dependents.add(new ArrayList<>()));
    int[] firstEvent = new int[surfaces.size()];
    Arrays.fill(firstEvent, plant.events().size());
    for (int e = plant.events().size() - 1; e >= 0; e--) {
      int event = e;
      under(List.of(plant.events().get(e).condition())).stream()
          .forEach(k -> firstEvent[k] = event);
    }
    int variables = plant.stateCount() + plant.algebraicCount();
    List<Surface> described = new ArrayList<>();
    for (int k = 0; k < surfaces.size(); k++) {
      BitSet slots = frozenDistances.get(k).slots();
      for (int slot = slots.nextSetBit(firstSlot); slot >= 0; slot = slots.nextSetBit(slot + 1)) {
        dependents.get(slot - firstSlot).add(k);
      }
      boolean onState =
          !slots.get(Plant.FIRST_STATE_SLOT, Plant.FIRST_STATE_SLOT + variables).isEmpty();
      Sides sides = surfaces.get(k);
      described.add(
          new Surface(
              plant.print(sides.left),
              plant.print(sides.right),
              firstSlot + k,
              onState,
              oscillates(frozenDistances.get(k)),
              firstEvent[k],
              dependents.get(k)));
    }
    return described;
  }

  private boolean oscillates(Node distance) {
    BitSet moving = Node.dependents(List.of(distance), plant::moves);
    return Node.inOrder(List.of(distance)).stream()
        .anyMatch(
            node ->
                moving.get(node.id())
                    && (node.op() == Op.SIN || node.op() == Op.COS || node.op() == Op.TAN));
  }

  /** The surfaces that the switches under some roots lie on. */
  BitSet under(List<Node> roots) {
    BitSet found = new BitSet();
    for (Node node : Node.inOrder(surfaces.isEmpty() ? List.of() : roots)) {
      if (node.op().isSwitch() && useOf(node).surface >= 0) {
        found.set(useOf(node).surface);
      }
    }
    return found;
  }
}
