package dev.saltus.engine.pwa;

import dev.saltus.engine.pwa.Polyhedron.Side;
import dev.saltus.engine.run.Budget;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A binary search tree over polyhedra, after Tøndel, Johansen and Bemporad: each node tests one
 * face, chosen to share the polyhedra evenly between its sides. Where they overlap, the first wins.
 */
final class SearchTree {
  private static final int DEEPEST = 200;
  private static final int MOST_NODES = 1_000_000;

  /** How many polyhedra propose tests at a node, and how many those are tried on. */
  private static final int PROPOSERS = 7;

  private static final int JUDGES = 200;

  /** A polyhedron, and the faces that it was given by. */
  record Region(int piece, List<Face> faces, Polyhedron shape) {}

  /** A test with two children, or a leaf. A point on the test's face counts as inside. */
  static final class Branch {
    @Nullable Face test;
    int inside;
    int outside;

    /** At a leaf: the piece that holds there, or a neighbour if none does. */
    int piece;

    boolean isCovered;
  }

  /** The root is the first. */
  final List<Branch> branches = new ArrayList<>();

  private boolean complete = true;
  private int deepest;

  /** Builds the tree of some regions within a box. */
  SearchTree(List<Region> regions, Polyhedron box) {
    grow(box, regions, 0, 0);
  }

  /** Whether it stayed within its limits. If not, it must not be used. */
  boolean isComplete() {
    return complete;
  }

  /** The most tests on the way to a leaf. */
  int depth() {
    return deepest;
  }

  private int grow(Polyhedron space, List<Region> regions, int neighbour, int depth) {
    Budget.stopIfInterrupted();
    Branch branch = new Branch();
    int index = branches.size();
    branches.add(branch);
    deepest = Math.max(deepest, depth);
    complete &= depth < DEEPEST && index < MOST_NODES;
    branch.isCovered = !regions.isEmpty();
    branch.piece = branch.isCovered ? regions.get(0).piece : neighbour;
    if (!complete || regions.isEmpty() || facesAcross(space, regions.get(0)).isEmpty()) {
      return index;
    }
    Face test = favouringFirst(bestTest(space, regions), regions);
    Face other = test.flipped();
    List<Region> inside = new ArrayList<>();
    List<Region> outside = new ArrayList<>();
    for (Region region : regions) {
      switch (region.shape.side(test)) {
        case INSIDE -> inside.add(region);
        case OUTSIDE -> outside.add(region);
        case BOTH -> {
          inside.add(new Region(region.piece, region.faces, region.shape.cut(test)));
          outside.add(new Region(region.piece, region.faces, region.shape.cut(other)));
        }
      }
    }
    branch.test = test;
    branch.inside = grow(space.cut(test), inside, branch.piece, depth + 1);
    branch.outside = grow(space.cut(other), outside, branch.piece, depth + 1);
    return index;
  }

  /** A region's faces that the tests so far have not settled. */
  private static List<Face> facesAcross(Polyhedron space, Region region) {
    return region.faces.stream()
        .filter(face -> !space.oblique.contains(face) && space.side(face) == Side.BOTH)
        .toList();
  }

  private static Face bestTest(Polyhedron space, List<Region> regions) {
    List<Region> judges = sample(regions, JUDGES);
    Set<Face> tests = new LinkedHashSet<>();
    sample(regions, PROPOSERS).forEach(region -> tests.addAll(facesAcross(space, region)));
    if (regions.size() > PROPOSERS) {
      tests.addAll(medians(space, judges));
    }
    Face best = tests.iterator().next();
    double least = Double.POSITIVE_INFINITY;
    for (Face test : tests) {
      double inside = 0;
      double outside = 0;
      for (Region region : judges) {
        Side side =
            regions.size() > PROPOSERS ? region.shape.roughSide(test) : region.shape.side(test);
        inside += side == Side.OUTSIDE ? 0 : 1;
        outside += side == Side.INSIDE ? 0 : 1;
      }
      // A region on both sides is work done twice, which is worse than a slight imbalance.
      double cost = Math.max(inside, outside) + 2 * (inside + outside);
      if (cost < least) {
        least = cost;
        best = test;
      }
    }
    return best;
  }

  /** For each coordinate, a cut at the middle one of the regions' ends, if it parts any two. */
  private static List<Face> medians(Polyhedron space, List<Region> regions) {
    List<Face> cuts = new ArrayList<>();
    for (int j = 0; j < space.min.length; j++) {
      int axis = j;
      double[] ends = regions.stream().mapToDouble(r -> r.shape.max[axis]).sorted().toArray();
      double end = ends[(ends.length - 1) / 2];
      if (regions.stream().anyMatch(region -> region.shape.min[axis] >= end)) {
        Face cut = Face.along(space.min.length, axis, 1, end);
        if (space.side(cut) == Side.BOTH) {
          cuts.add(cut);
        }
      }
    }
    return cuts;
  }

  /** Turns a test so that a point on it goes to the first region that it bounds. */
  private static Face favouringFirst(Face test, List<Region> regions) {
    Face other = test.flipped();
    for (Region region : regions) {
      for (Face face : region.faces) {
        if (face.equals(test) || face.equals(other)) {
          return face;
        }
      }
    }
    return test;
  }

  /** The first and some others, spread so as not to keep step with the rows of a grid. */
  private static List<Region> sample(List<Region> regions, int count) {
    double golden = (Math.sqrt(5) - 1) / 2;
    return regions.size() <= count
        ? regions
        : IntStream.range(0, count)
            .mapToObj(k -> regions.get((int) (k * golden % 1 * regions.size())))
            .toList();
  }
}
