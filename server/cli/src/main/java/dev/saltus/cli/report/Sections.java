package dev.saltus.cli.report;

import dev.saltus.cli.plot.TimeScale;
import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Text;
import dev.saltus.v1.Epoch;
import dev.saltus.v1.Occurrence;
import dev.saltus.v1.Result;
import dev.saltus.v1.Series;
import dev.saltus.v1.Trajectory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.TreeMap;

/** The sections that several reports share. Each prints nothing where it has nothing to say. */
final class Sections {
  private final Result result;
  private final Page page;
  private final TimeScale dates;

  Sections(Run run, Page page) {
    this.result = run.result();
    this.page = page;
    this.dates = run.time();
  }

  /** One row an interval; an input that runs from node to node shows both its ends. */
  Sections controls(String title) {
    Trajectory controls = denoised(result.getControls());
    List<String> headers = new ArrayList<>(List.of("date", "from", "to"));
    for (Series series : controls.getSeriesList()) {
      headers.add(Text.withUnit(series.getName(), series.getUnit()));
      if (series.getValuesCount() == controls.getTimesCount()) {
        headers.add("ramps to");
      }
    }
    Page.Table table = page.table(title, headers.toArray(String[]::new));
    int intervals = controls.getSeriesCount() == 0 ? 0 : controls.getTimesCount() - 1;
    for (int from = 0, to = 1; to <= intervals; to++) {
      // Neighbours that would print alike are one row, which is how an on/off policy is read.
      if (to == intervals || !printed(controls, to).equals(printed(controls, from))) {
        List<Object> row =
            new ArrayList<>(
                List.of(
                    dates.date(controls.getTimes(from)),
                    time(controls.getTimes(from)),
                    time(controls.getTimes(to))));
        row.addAll(values(controls, from));
        table.row(row.toArray());
        from = to;
      }
    }
    table.print();
    return this;
  }

  private static List<Double> values(Trajectory controls, int interval) {
    List<Double> values = new ArrayList<>();
    for (Series series : controls.getSeriesList()) {
      int ends = series.getValuesCount() == controls.getTimesCount() ? 2 : 1;
      values.addAll(series.getValuesList().subList(interval, interval + ends));
    }
    return values;
  }

  private static List<String> printed(Trajectory controls, int interval) {
    return values(controls, interval).stream().map(Text::number).toList();
  }

  Sections parameters() {
    Page.Table table = page.table("Unknowns", "name", "value");
    new TreeMap<>(result.getParametersMap()).forEach(table::row);
    table.printAll();
    return this;
  }

  Sections events() {
    Page.Table table = page.table("Switches and events", "date", "time", "what", "mode", "");
    for (Occurrence event : result.getEventsList()) {
      String what =
          switch (event.getKind()) {
            case KIND_SLIDING_STARTED -> "starts to slide on " + event.getWhat();
            case KIND_SLIDING_ENDED -> "stops sliding: " + event.getWhat();
            default -> event.getWhat();
          };
      String change = event.getTo().isEmpty() ? "" : event.getFrom() + " -> " + event.getTo();
      table.row(
          dates.date(event.getTime()),
          time(event.getTime()),
          what,
          change,
          event.getGrazing() ? "grazing" : "");
    }
    table.print();
    return this;
  }

  Sections modes() {
    Page.Table table = page.table("Modes", "date", "from", "to", "mode");
    for (Epoch epoch : result.getEpochsList()) {
      table.row(
          dates.date(epoch.getStartTime()),
          time(epoch.getStartTime()),
          time(epoch.getEndTime()),
          epoch.getMode());
    }
    table.print();
    return this;
  }

  /** Each series at its ends, with its extremes among the reported points. */
  Sections finalState() {
    Trajectory trajectory = result.getTrajectory();
    if (trajectory.getTimesCount() == 0) {
      Page.Table table = page.table("State", "name", "value");
      new TreeMap<>(result.getFinalState().getStatesMap()).forEach(table::row);
      table.print();
      return this;
    }
    String first = "t = " + time(trajectory.getTimes(0));
    String last = "t = " + time(trajectory.getTimes(trajectory.getTimesCount() - 1));
    String title = "Trajectory, at " + Text.count(trajectory.getTimesCount(), "point");
    List<Series> shown = Members.thinned(trajectory.getSeriesList(), Series::getName);
    if (shown.size() < trajectory.getSeriesCount()) {
      title += ", with a few members of each long array";
    }
    Page.Table table = page.table(title, "", first, last, "least", "greatest", "");
    for (Series series : shown) {
      List<Double> values = series.getValuesList();
      double least = Collections.min(values);
      double greatest = Collections.max(values);
      double span = greatest - least;
      table.row(
          series.getName(),
          denoised(values.get(0), span),
          denoised(values.get(values.size() - 1), span),
          denoised(least, span),
          denoised(greatest, span),
          series.getUnit());
    }
    table.print();
    return this;
  }

  /** With more digits where the clock is far from zero, as in seconds since 1970. */
  private Page.Numeral time(double time) {
    List<Double> times = result.getTrajectory().getTimesList();
    double span = times.isEmpty() ? 0 : times.get(times.size() - 1) - times.get(0);
    double offset = span > 0 ? Math.log10(Math.abs(time) / span) : 0;
    return new Page.Numeral(time, 7 + (int) Math.max(0, Math.min(offset, 8)));
  }

  private static Trajectory denoised(Trajectory controls) {
    Trajectory.Builder clean = controls.toBuilder();
    for (Series.Builder series : clean.getSeriesBuilderList()) {
      double size = series.getValuesList().stream().mapToDouble(Math::abs).max().orElse(0);
      for (int k = 0; k < series.getValuesCount(); k++) {
        series.setValues(k, denoised(series.getValues(k), size));
      }
    }
    return clean.build();
  }

  /** A ball that lands at -4e-16 has landed at 0. */
  private static double denoised(double value, double span) {
    return Double.isFinite(span) && Math.abs(value) < 1e-14 * span ? 0 : value;
  }
}
