package dev.saltus.cli.report;

import dev.saltus.cli.text.Sheet;
import dev.saltus.v1.Batch;
import dev.saltus.v1.SensitivitySeries;
import dev.saltus.v1.Series;
import dev.saltus.v1.Trajectory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** Series as columns beside one column of times. */
public final class Sheets {
  /** A line of the sheet, and where its values are; {@code point} is -1 at a lone node. */
  private record Row(double time, int point, int interval) {}

  private Sheets() {}

  public static Sheet of(Batch batch) {
    Sheet sheet = of(batch.getTrajectory());
    for (SensitivitySeries series : batch.getSensitivitiesList()) {
      sheet.column("d " + series.getOf() + " / d " + series.getTo(), series.getValuesList());
    }
    return sheet;
  }

  static Sheet of(Trajectory trajectory) {
    Sheet sheet = new Sheet().column("t", trajectory.getTimesList());
    trajectory.getSeriesList().forEach(s -> sheet.column(s.getName(), s.getValuesList()));
    return sheet;
  }

  /**
   * Each control is held across its interval, or runs from node to node. A node that thinning took
   * out of the trajectory still gets its row, with the states left empty.
   */
  static Sheet of(Trajectory trajectory, Trajectory controls) {
    if (controls.getTimesCount() < 2) {
      return of(trajectory);
    }
    List<Row> rows = merge(trajectory.getTimesList(), controls.getTimesList());
    Sheet sheet = new Sheet().column("t", rows.stream().map(Row::time).toList());
    for (Series series : trajectory.getSeriesList()) {
      sheet.column(
          series.getName(),
          rows.stream()
              .map(r -> r.point() < 0 ? Double.NaN : series.getValues(r.point()))
              .toList());
    }
    for (Series series : controls.getSeriesList()) {
      sheet.column(series.getName(), rows.stream().map(r -> control(controls, series, r)).toList());
    }
    return sheet;
  }

  /**
   * Adds series that are known at the samples of a loop to a sheet whose first column is the time.
   *
   * @param held whether a value lasts until the next sample; otherwise the rows between are empty
   */
  static void addSampled(
      Sheet sheet, Trajectory sampled, UnaryOperator<String> header, boolean held) {
    List<Double> times = sampled.getTimesList();
    int[] places = new int[sheet.rows()];
    for (int row = 0, next = 0; row < places.length; row++) {
      double time = sheet.cell(row, 0);
      int before = next;
      // Of two rows at one time, the first is from before the sample.
      boolean isLast = row + 1 == places.length || sheet.cell(row + 1, 0) > time;
      while (isLast && next < times.size() && times.get(next) <= time + 1e-12 * Math.abs(time)) {
        next++;
      }
      places[row] = held || next > before ? next - 1 : -1;
    }
    for (Series series : sampled.getSeriesList()) {
      sheet.column(
          header.apply(series.getName()),
          Arrays.stream(places)
              .mapToObj(place -> place < 0 ? Double.NaN : series.getValues(place))
              .toList());
    }
  }

  private static double control(Trajectory controls, Series series, Row row) {
    int k = row.interval();
    double length = controls.getTimes(k + 1) - controls.getTimes(k);
    if (series.getValuesCount() < controls.getTimesCount() || length == 0) {
      return series.getValues(k);
    }
    double share = (row.time() - controls.getTimes(k)) / length;
    return (1 - share) * series.getValues(k) + share * series.getValues(k + 1);
  }

  private static List<Row> merge(List<Double> times, List<Double> nodes) {
    double rounding =
        1e-12 * Math.max(Math.abs(nodes.get(0)), Math.abs(nodes.get(nodes.size() - 1)));
    int last = nodes.size() - 2;
    List<Row> rows = new ArrayList<>();
    int node = 0;
    for (int point = 0; point <= times.size(); point++) {
      double time = point < times.size() ? times.get(point) : Double.POSITIVE_INFINITY;
      // Of two points at a node, the first still belongs to the interval that ends there.
      boolean beforeJump = node > 0 && point + 1 < times.size() && times.get(point + 1) == time;
      double reach = beforeJump ? time - rounding : time + rounding;
      for (; node < nodes.size() && nodes.get(node) <= reach; node++) {
        if (nodes.get(node) < time - rounding) {
          rows.add(new Row(nodes.get(node), -1, Math.min(node, last)));
        }
      }
      if (point < times.size()) {
        rows.add(new Row(time, point, Math.max(0, Math.min(node - 1, last))));
      }
    }
    return rows;
  }
}
