package dev.saltus.cli.report;

import dev.saltus.cli.plot.Panel.Style;
import dev.saltus.cli.text.Text;
import dev.saltus.internal.Outlines;
import dev.saltus.v1.Signal;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One quantity against time. */
record Line(String name, String unit, Style style, List<Double> x, List<Double> y) {
  private static final int MOST_PANELS = 6;

  /** A curve with a smaller share of its panel's height looks flat. */
  private static final double LEAST_SHARE = 0.2;

  /** The part of a sampled signal between two times. */
  static Line of(String name, String unit, Signal signal, double start, double end) {
    boolean linear = signal.getInterpolation() == Signal.Interpolation.INTERPOLATION_LINEAR;
    List<Double> x = new ArrayList<>(List.of(start));
    List<Double> y = new ArrayList<>(List.of(valueAt(signal, start, linear)));
    for (int i = 0; i < signal.getTimesCount(); i++) {
      if (signal.getTimes(i) > start && signal.getTimes(i) < end) {
        x.add(signal.getTimes(i));
        y.add(signal.getValues(i));
      }
    }
    x.add(end);
    y.add(linear ? valueAt(signal, end, true) : y.get(y.size() - 1));
    return new Line(name, unit, linear ? Style.LINE : Style.STEPS, x, y);
  }

  private static double valueAt(Signal signal, double time, boolean linear) {
    int i = 0;
    while (i + 1 < signal.getTimesCount() && signal.getTimes(i + 1) <= time) {
      i++;
    }
    if (!linear || i + 1 == signal.getTimesCount()) {
      return signal.getValues(i);
    }
    double share = (time - signal.getTimes(i)) / (signal.getTimes(i + 1) - signal.getTimes(i));
    return signal.getValues(i) + share * (signal.getValues(i + 1) - signal.getValues(i));
  }

  /** With {@link #cornersY}, the same course as straight lines. */
  List<Double> cornersX() {
    return style != Style.STEPS
        ? x
        : IntStream.range(1, 2 * x.size() - 1).mapToObj(i -> x.get(i / 2)).toList();
  }

  List<Double> cornersY() {
    return style != Style.STEPS
        ? y
        : IntStream.range(0, 2 * x.size() - 2).mapToObj(i -> y.get(i / 2)).toList();
  }

  boolean isFlat() {
    return extent(Stream.of(this)) == 0;
  }

  /** For the axis of a panel: the name that all its lines have, and their unit. */
  static String label(List<Line> lines) {
    Line first = lines.get(0);
    String array = Outlines.family(first.name);
    if (lines.stream().allMatch(line -> Outlines.family(line.name).equals(array))) {
      return Text.withUnit(lines.size() == 1 ? first.name : array, first.unit);
    }
    return lines.stream().allMatch(line -> line.unit.equals(first.unit)) ? first.unit : "";
  }

  /** Those of one unit share a panel unless one would flatten another, as far as there is room. */
  static List<List<Line>> inPanels(List<Line> lines) {
    List<List<Line>> own =
        apart(
            grouped(
                lines,
                line ->
                    line.unit.isEmpty()
                        ? "name " + Outlines.family(line.name)
                        : "unit " + line.unit));
    if (own.size() <= MOST_PANELS) {
      return own;
    }
    List<List<Line>> byUnit = grouped(lines, Line::unit);
    return apart(byUnit).size() <= MOST_PANELS ? apart(byUnit) : byUnit;
  }

  private static List<List<Line>> grouped(List<Line> lines, Function<Line, String> key) {
    Map<String, List<Line>> groups = new LinkedHashMap<>();
    lines.forEach(
        line -> groups.computeIfAbsent(key.apply(line), k -> new ArrayList<>()).add(line));
    return List.copyOf(groups.values());
  }

  /** An array always stays together. */
  private static List<List<Line>> apart(List<List<Line>> groups) {
    List<List<Line>> panels = new ArrayList<>();
    for (List<Line> group : groups) {
      List<List<List<Line>>> shared = new ArrayList<>();
      for (List<Line> array : grouped(group, line -> Outlines.family(line.name))) {
        shared.stream()
            .filter(others -> allShow(Stream.concat(others.stream(), Stream.of(array)).toList()))
            .findFirst()
            .ifPresentOrElse(
                others -> others.add(array), () -> shared.add(new ArrayList<>(List.of(array))));
      }
      shared.forEach(arrays -> panels.add(arrays.stream().flatMap(List::stream).toList()));
    }
    return panels;
  }

  private static boolean allShow(List<List<Line>> arrays) {
    double height = extent(arrays.stream().flatMap(List::stream));
    return arrays.stream()
        .mapToDouble(array -> extent(array.stream()))
        .allMatch(own -> own == 0 || own >= LEAST_SHARE * height);
  }

  private static double extent(Stream<Line> lines) {
    DoubleSummaryStatistics values =
        lines
            .flatMap(line -> line.y.stream())
            .mapToDouble(Double::doubleValue)
            .filter(Double::isFinite)
            .summaryStatistics();
    double extent = values.getMax() - values.getMin();
    return extent > 1e-7 * Math.abs(values.getMax()) ? extent : 0;
  }
}
