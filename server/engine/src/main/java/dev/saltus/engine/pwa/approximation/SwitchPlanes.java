package dev.saltus.engine.pwa.approximation;

import dev.saltus.engine.expression.Graph;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.expression.Op;
import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.linearization.ActiveBranches;
import dev.saltus.engine.linearization.Jacobian;
import dev.saltus.engine.linearization.OpenPlant;
import dev.saltus.engine.pwa.Face;
import dev.saltus.engine.pwa.Polyhedron;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a plant's equations switch within a cell, so that no piece has to span a jump or a
 * kink. Only planes in the partition's own variables can be faces. A workspace for one thread.
 */
final class SwitchPlanes {
  private static final int CURVED = 2;

  /** The surfaces met so far that cannot be faces. */
  final Set<String> unfollowed = new LinkedHashSet<>();

  private final int[] axisSlots;
  private final ActiveBranches branches;
  private final List<Node> planar;
  private final @Nullable Jacobian distances;
  private final Map<Node, Face> lastPlanes = new HashMap<>();

  SwitchPlanes(OpenPlant open, int[] axisSlots) {
    this.axisSlots = axisSlots;
    this.branches = new ActiveBranches(open, open.motion());
    Map<Node, Integer> degrees = degrees(open);
    Graph graph = open.plant.graph();
    this.planar =
        Node.inOrder(open.motion()).stream()
            .filter(node -> node.op().isSwitch() && greatest(node.arguments(), degrees) < CURVED)
            .toList();
    List<Node> differences =
        planar.stream()
            .map(
                n ->
                    n.arguments().size() > 1
                        ? graph.subtract(n.argument(0), n.argument(1))
                        : n.argument(0))
            .toList();
    this.distances = planar.isEmpty() ? null : new Jacobian(differences, axisSlots, open.compiler);
  }

  /** For each node: 0 if constant between switches, 1 if affine in the axes, and else curved. */
  private Map<Node, Integer> degrees(OpenPlant open) {
    Map<Node, Integer> degrees = new HashMap<>();
    for (Node node : Node.inOrder(open.motion())) {
      List<Node> arguments = node.arguments();
      int greatest = greatest(arguments, degrees);
      int degree =
          switch (node.op()) {
            case VARIABLE ->
                IntStream.of(axisSlots).anyMatch(slot -> slot == node.slot())
                    ? 1
                    : open.realSlots.get(node.slot()) ? CURVED : 0;
            case ADD, SUBTRACT, NEGATE, ABS, MIN, MAX -> greatest;
            case SELECT -> greatest(arguments.subList(1, 3), degrees);
            case MULTIPLY -> arguments.stream().mapToInt(a -> degrees.getOrDefault(a, 0)).sum();
            case DIVIDE -> degrees.getOrDefault(node.argument(1), 0) == 0 ? greatest : CURVED;
            case SIGN -> 0;
            case LOOKUP -> greatest;
            default -> node.op().isLogical() || greatest == 0 ? 0 : CURVED;
          };
      degrees.put(node, Math.min(CURVED, degree));
    }
    return degrees;
  }

  private static int greatest(List<Node> nodes, Map<Node, Integer> degrees) {
    return nodes.stream().mapToInt(node -> degrees.getOrDefault(node, 0)).max().orElse(0);
  }

  /**
   * The innermost plane through a cell, as the equations see it from a frame within. The side that
   * they take on the plane itself is inside.
   */
  Optional<Face> through(Polyhedron cell, double[] frame) {
    if (distances != null) {
      distances.evaluate(frame);
    }
    for (Node node : branches.at(frame).switches()) {
      int row = planar.indexOf(node);
      if (distances == null || row < 0) {
        unfollowed.add(branches.surface(node));
        continue;
      }
      double[] normal = distances.slopes[row];
      if (Dense.isFinite(normal)
          && Double.isFinite(distances.values[row])
          && Arrays.stream(normal).anyMatch(weight -> weight != 0)) {
        Face plane = plane(node, normal, distances.values[row], frame);
        if (cell.side(plane) == Polyhedron.Side.BOTH) {
          return Optional.of(node.op() == Op.AT_LEAST ? plane.flipped() : plane);
        }
      }
    }
    return Optional.empty();
  }

  /** Neighbouring cells get the very same face, whatever the rounding at their points. */
  private Face plane(Node node, double[] normal, double distance, double[] frame) {
    double limit = -distance;
    double size = Math.abs(distance);
    for (int a = 0; a < axisSlots.length; a++) {
      limit += normal[a] * frame[axisSlots[a]];
      size += Math.abs(normal[a] * frame[axisSlots[a]]);
    }
    Face plane = new Face(normal, Axis.rounded(limit, size));
    Face last = lastPlanes.get(node);
    double rounding = 1e-12 * size / Arrays.stream(normal).map(Math::abs).max().orElseThrow();
    if (last != null
        && Arrays.equals(last.normal, plane.normal)
        && Math.abs(last.limit - plane.limit) <= rounding) {
      return last;
    }
    lastPlanes.put(node, plane);
    return plane;
  }
}
