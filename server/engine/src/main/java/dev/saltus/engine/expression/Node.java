package dev.saltus.engine.expression;

import dev.saltus.engine.run.Budget;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;

/** An immutable expression. Within its {@link Graph}, equal expressions are the same object. */
public final class Node {
  private static final double[] NO_TABLE = {};

  private final int id;
  private final Op op;
  private final List<Node> arguments;
  private final double number;
  private final double[] table;

  Node(int id, Op op, List<Node> arguments, double number) {
    this(id, op, arguments, number, NO_TABLE);
  }

  Node(int id, Op op, List<Node> arguments, double number, double[] table) {
    this.id = id;
    this.op = op;
    this.arguments = arguments;
    this.number = number;
    this.table = table;
  }

  /** Its place in its graph, after those of its arguments. */
  public int id() {
    return id;
  }

  public Op op() {
    return op;
  }

  public List<Node> arguments() {
    return arguments;
  }

  public Node argument(int index) {
    return arguments.get(index);
  }

  /** The value of a constant. */
  public double value() {
    return number;
  }

  /** Where a variable stands in the array that a kernel reads. */
  public int slot() {
    return (int) number;
  }

  /** The table of a lookup or a rank, which must not be changed. */
  public double[] table() {
    return table;
  }

  public boolean isConstant() {
    return op == Op.CONSTANT;
  }

  public boolean is(double constant) {
    return isConstant() && number == constant;
  }

  /** Whether this is a power whose exponent is a constant whole number. */
  public boolean isWholePower() {
    return op == Op.POW
        && argument(1).isConstant()
        && argument(1).number == Math.rint(argument(1).number);
  }

  /** The id is cheaper than an identity hash, and the same in every run. */
  @Override
  public int hashCode() {
    return id;
  }

  /** The slots of the variables that it reads. */
  public BitSet slots() {
    BitSet slots = new BitSet();
    for (Node node : inOrder(List.of(this))) {
      slots.set(node.firstSlotRead(), node.firstSlotRead() + node.slotsRead());
    }
    return slots;
  }

  /** The first of the slots that this node reads itself, not through its arguments. */
  public int firstSlotRead() {
    return op == Op.VARIABLE ? slot() : op == Op.ELEMENT ? (int) argument(1).number : 0;
  }

  /** How many slots this node reads itself. */
  public int slotsRead() {
    return op == Op.VARIABLE ? 1 : op == Op.ELEMENT ? (int) argument(2).number : 0;
  }

  /** The ids of the nodes under the roots that read any of the chosen slots. */
  public static BitSet dependents(List<Node> roots, IntPredicate chosen) {
    return dependents(roots, chosen, /* throughStaircases= */ true);
  }

  /** As {@link #dependents}, without those that only step with the slots, as floor(x) + 1 does. */
  public static BitSet continuousDependents(List<Node> roots, IntPredicate chosen) {
    return dependents(roots, chosen, /* throughStaircases= */ false);
  }

  private static BitSet dependents(
      List<Node> roots, IntPredicate chosen, boolean throughStaircases) {
    BitSet found = new BitSet();
    for (Node node : inOrder(roots)) {
      boolean depends = false;
      for (int i = 0; i < node.slotsRead() && !depends; i++) {
        depends = chosen.test(node.firstSlotRead() + i);
      }
      for (Node argument : node.arguments) {
        depends |= found.get(argument.id);
      }
      if (depends && (throughStaircases || !node.op.isStaircase())) {
        found.set(node.id);
      }
    }
    return found;
  }

  /** Each node under the roots once, arguments first. Not recursive, since graphs can be deep. */
  public static List<Node> inOrder(List<Node> roots) {
    List<Node> order = new ArrayList<>();
    BitSet opened = new BitSet();
    BitSet listed = new BitSet();
    Deque<Node> stack = new ArrayDeque<>();
    for (Node root : roots) {
      stack.push(root);
      while (!stack.isEmpty()) {
        Node node = stack.peek();
        if (!opened.get(node.id)) {
          Budget.stopIfInterrupted();
          opened.set(node.id);
          for (int i = node.arguments.size() - 1; i >= 0; i--) {
            stack.push(node.argument(i));
          }
        } else {
          stack.pop();
          if (!listed.get(node.id)) {
            listed.set(node.id);
            order.add(node);
          }
        }
      }
    }
    return order;
  }
}
