package dev.saltus.engine.language;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the flat names in an expression stand for. */
public interface Scope {
  /** Says why something cannot stand where it does. */
  final class Misuse extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Misuse(String message) {
      super(message, null, false, false);
    }
  }

  Graph graph();

  @Nullable Node resolve(String name);

  /** Why {@link #resolve} gave nothing. */
  String whyUnresolved(String name);

  /** Says what to call a node in messages and events. */
  default void label(Node node, String label) {}

  /** The members of an array, in order; none if the name is not an array's. */
  default List<String> members(String array) {
    return List.of();
  }

  /** The names that {@link #table} takes. */
  default Set<String> tables() {
    return Set.of();
  }

  /** The value of one of the model's tables. */
  default Node table(String name, List<Node> arguments) {
    throw new Misuse("a table cannot stand here");
  }

  /** What {@code interp} stands for, given rising breakpoints and a value for each. */
  default Node interpolate(Node argument, double[] breakpoints, List<Node> values) {
    throw new Misuse("a table cannot stand here");
  }

  /** What {@code der(state)} stands for. */
  default Node rate(String state) {
    throw new Misuse("der() cannot stand here");
  }

  /** What {@code delay(value, time)} stands for. */
  default Node delay(Node value, Node time) {
    throw new Misuse("delay() cannot stand here");
  }
}
