package dev.saltus.engine.linearization;

import dev.saltus.engine.model.Plant;
import dev.saltus.engine.pwa.Coordinate;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Every way to choose a mode and a value for each of some discrete coordinates, numbered. */
public final class ModeCombinations {
  private final OpenPlant open;
  private final List<Coordinate> chosen;
  private final int[] slots;

  /** Each coordinate has a list of values, or is a whole number between finite bounds. */
  public ModeCombinations(OpenPlant open, int[] coordinates) {
    this.open = open;
    this.chosen = IntStream.of(coordinates).mapToObj(open.coordinates::get).toList();
    this.slots = IntStream.of(coordinates).map(j -> open.slots[j]).toArray();
  }

  /** How many there are, which may be too many to number. */
  public double count() {
    return chosen.stream().mapToDouble(ModeCombinations::size).reduce(modes(), (a, b) -> a * b);
  }

  private int modes() {
    return Math.max(1, open.plant.modes().size());
  }

  private static double size(Coordinate coordinate) {
    return coordinate.values().isEmpty()
        ? Math.floor(coordinate.max()) - Math.ceil(coordinate.min()) + 1
        : coordinate.values().size();
  }

  private static double value(Coordinate coordinate, int place) {
    return coordinate.values().isEmpty()
        ? Math.ceil(coordinate.min()) + place
        : coordinate.values().get(place);
  }

  public void load(int index, double[] frame) {
    int equilibrium = index;
    for (int k = chosen.size() - 1; k >= 0; k--) {
      int size = (int) size(chosen.get(k));
      frame[slots[k]] = value(chosen.get(k), equilibrium % size);
      equilibrium /= size;
    }
    frame[Plant.MODE_SLOT] = equilibrium;
  }

  /** The combination nearest to a frame. */
  public int indexOf(double[] frame) {
    int index = ModeAdmissibility.of(frame);
    for (int k = 0; k < chosen.size(); k++) {
      Coordinate coordinate = chosen.get(k);
      double actual = frame[slots[k]];
      int size = (int) size(coordinate);
      index =
          index * size
              + IntStream.range(0, size)
                  .boxed()
                  .min(
                      Comparator.comparingDouble(
                          place -> Math.abs(value(coordinate, place) - actual)))
                  .orElseThrow();
    }
    return index;
  }

  /** The discrete coordinates' values in a frame, by name. */
  public Map<String, Double> values(double[] frame) {
    Map<String, Double> values = new LinkedHashMap<>();
    for (int k = 0; k < slots.length; k++) {
      values.put(chosen.get(k).name(), frame[slots[k]]);
    }
    return values;
  }
}
