package dev.saltus.engine.observer;

import dev.saltus.engine.loop.WarmStartFormat;
import dev.saltus.engine.loop.WarmStartFormat.Unusable;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/**
 * Leaves out measurements that are too far from their prediction. A sensor that keeps disagreeing
 * is believed, since a plant that has really moved would otherwise never be followed again.
 */
final class OutlierGate {
  /** The sensors whose measurement in the latest reading was left out. */
  final List<String> outliers = new ArrayList<>();

  private final Settings settings;
  private final List<String> sensors;

  /** By sensor: how many of its measurements in a row were left out. */
  private final int[] streaks;

  /**
   * When to leave a measurement out.
   *
   * @param threshold in standard deviations of the prediction; infinite for never
   */
  record Settings(double threshold, int mostInARow) {}

  OutlierGate(Settings settings, List<String> sensors) {
    this.settings = settings;
    this.sensors = sensors;
    streaks = new int[sensors.size()];
  }

  boolean isOn() {
    return Double.isFinite(settings.threshold);
  }

  /** Takes the outliers out of a reading, given its innovations, and says whether it had any. */
  boolean reject(
      FilteredReading reading, Map<String, Double> innovations, Collection<String> warnings) {
    outliers.clear();
    innovations.forEach(
        (sensor, innovation) -> {
          int s = sensors.indexOf(sensor);
          if (Math.abs(innovation) <= settings.threshold || !isOn()) {
            streaks[s] = 0;
          } else if (streaks[s] < settings.mostInARow) {
            streaks[s]++;
            reading.measured[s] = Double.NaN;
            outliers.add(sensor);
            warnings.add(
                "An outlier of %s was left out at t = %s: it is %s standard deviations from its prediction."
                    .formatted(
                        sensor,
                        Words.number(reading.time),
                        Words.number(Math.rint(10 * Math.abs(innovation)) / 10)));
          }
        });
    return !outliers.isEmpty();
  }

  void write(WarmStartFormat.Writer out) {
    Arrays.stream(streaks).forEach(out::add);
  }

  int[] read(WarmStartFormat.Reader in) throws Unusable {
    int[] read = new int[streaks.length];
    for (int s = 0; s < read.length; s++) {
      read[s] = in.count(0, Integer.MAX_VALUE);
    }
    return read;
  }

  void recall(int[] remembered) {
    System.arraycopy(remembered, 0, streaks, 0, remembered.length);
  }
}
