package dev.saltus.engine.pwa;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.pwa.SearchTree.Region;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Checks guards, and turns each into a polyhedron in the variables that any of them reads. A mode
 * or a discrete value becomes the range of the numbers that are nearest to it.
 */
final class GuardReader {
  /** Stands for the mode among the variables, and cannot be a user's name. */
  static final String MODE = "the mode";

  final List<String> variables;

  private final Map<String, Coordinate> coordinates = new LinkedHashMap<>();
  private final List<String> modes;
  private final Faults faults;

  /** Neighbours share faces, which saves most of the memory of a large partition. */
  private final Map<Face, Face> shared = new HashMap<>();

  GuardReader(ModelSpec model, List<Guard> guards, Faults faults) {
    this.faults = faults;
    this.modes = model.modes().stream().map(ModelSpec.Mode::name).toList();
    List<Double> indices = IntStream.range(0, modes.size()).mapToObj(m -> (double) m).toList();
    coordinates.put(MODE, new Coordinate(MODE, 0, modes.size(), indices, false));
    Coordinate.of(model).forEach(coordinate -> coordinates.put(coordinate.name(), coordinate));
    Set<String> read = new HashSet<>();
    for (Guard guard : guards) {
      if (!guard.mode().isEmpty()) {
        read.add(MODE);
      }
      read.addAll(guard.when().keySet());
      read.addAll(guard.ranges().keySet());
      guard.halfSpaces().forEach(half -> read.addAll(half.coefficients().keySet()));
    }
    this.variables = coordinates.keySet().stream().filter(read::contains).toList();
  }

  boolean isReal(int variable) {
    return Objects.requireNonNull(coordinates.get(variables.get(variable))).isReal();
  }

  /** A piece's region. It means nothing if there are faults. */
  Region read(int piece, Guard guard, String field) {
    List<Face> faces = new ArrayList<>();
    if (modes.contains(guard.mode())) {
      addValue(MODE, modes.indexOf(guard.mode()), field + ".mode", faces);
    } else if (!guard.mode().isEmpty() && !faults.isFull()) {
      faults.add(field + ".mode", Words.unknown("mode", guard.mode(), modes));
    }
    guard.when().forEach((name, value) -> addValue(name, value, field + ".when." + name, faces));
    guard
        .ranges()
        .forEach((name, range) -> addRange(name, range, field + ".ranges." + name, faces));
    for (int k = 0; k < guard.halfSpaces().size(); k++) {
      addHalfSpace(guard.halfSpaces().get(k), field + ".half_spaces[" + k + "]", faces);
    }
    faces.replaceAll(face -> shared.computeIfAbsent(face, first -> first));
    Polyhedron shape = Polyhedron.everywhere(variables.size());
    for (Face face : faces) {
      switch (shape.side(face)) {
        case BOTH -> shape = shape.cut(face);
        case OUTSIDE -> faults.add(field, "its guard leaves no room: the piece never holds");
        case INSIDE -> {}
      }
    }
    return new Region(piece, faces, shape);
  }

  private @Nullable Coordinate find(String name, String field) {
    Coordinate coordinate = coordinates.get(name);
    if (coordinate == null && !faults.isFull()) {
      faults.add(field, Words.unknown("state or input", name, coordinates.keySet()));
    }
    return coordinate;
  }

  private void addValue(String name, double value, String field, List<Face> faces) {
    Coordinate coordinate = find(name, field);
    if (coordinate != null && coordinate.isReal()) {
      faults.add(field, Words.quote(name) + " varies continuously: give it a range in 'ranges'");
    } else if (coordinate != null && coordinate.require(field, value, faults)) {
      List<Double> values =
          coordinate.values().isEmpty()
              ? List.of(value - 1, value + 0.0, value + 1)
              : coordinate.values();
      int place = values.indexOf(value + 0.0);
      if (place > 0) {
        faces.add(face(name, -1, (values.get(place - 1) + value) / 2));
      }
      if (place + 1 < values.size()) {
        faces.add(face(name, 1, (values.get(place + 1) + value) / 2));
      }
    }
  }

  private void addRange(String name, Guard.Range range, String field, List<Face> faces) {
    faults.requireRange(field, range.min(), range.max());
    Coordinate coordinate = find(name, field);
    if (coordinate != null && !coordinate.isReal()) {
      faults.add(field, Words.quote(name) + " is discrete: give its value in 'when'");
    } else if (coordinate != null && range.min() <= range.max()) {
      if (Double.isFinite(range.min())) {
        faces.add(face(name, -1, range.min()));
      }
      if (Double.isFinite(range.max())) {
        faces.add(face(name, 1, range.max()));
      }
    }
  }

  private void addHalfSpace(Guard.HalfSpace half, String field, List<Face> faces) {
    boolean sound = faults.requireFinite(field + ".max", half.max());
    double[] normal = new double[variables.size()];
    for (Map.Entry<String, Double> term : half.coefficients().entrySet()) {
      String termField = field + ".coefficients." + term.getKey();
      if (find(term.getKey(), termField) != null
          && faults.requireFinite(termField, term.getValue())) {
        normal[variables.indexOf(term.getKey())] = term.getValue();
      } else {
        sound = false;
      }
    }
    if (sound && Arrays.stream(normal).allMatch(weight -> weight == 0)) {
      faults.add(field + ".coefficients", "a half-space needs a coefficient that is not 0");
    } else if (sound) {
      faces.add(new Face(normal, half.max()));
    }
  }

  private Face face(String name, int sign, double value) {
    return Face.along(variables.size(), variables.indexOf(name), sign, value);
  }
}
