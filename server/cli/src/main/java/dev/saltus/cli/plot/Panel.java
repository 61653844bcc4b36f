package dev.saltus.cli.plot;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One pair of axes and what is drawn in it. NaN leaves a gap in a curve. */
public final class Panel {
  /** The room around the curves of a panel that has boundaries, as a share of their extent. */
  public static final double PLANE_MARGIN = 0.08;

  /** How a curve is drawn. Each of the first four takes the next colour. */
  public enum Style {
    LINE,
    /** Each value is held until the next x, of which there may be one more. */
    STEPS,
    POINTS,
    /** A second version of something, such as an approximation. */
    DASHED,
    /** Another course of the curve before it, such as in another scenario: thin, in its colour. */
    VARIANT,
    /** A limit that changes with time. */
    MOVING_LIMIT,
    /** Where the equations switch. */
    BOUNDARY,
    /** What must not be crossed. */
    LIMIT
  }

  record Curve(String label, Style style, List<Double> x, List<Double> y) {
    /** Whether it only stands behind the data, and has no say in the axes. */
    boolean isGuide() {
      return style == Style.BOUNDARY || style == Style.LIMIT;
    }
  }

  /** The ends of an axis. */
  public record Range(double low, double high) {
    public double width() {
      return high - low;
    }

    /** With a margin on each side, as a share of the width. */
    public Range widened(double share) {
      return new Range(low - share * width(), high + share * width());
    }

    boolean holds(double value) {
      return low <= value && value <= high;
    }
  }

  final String xLabel;
  final String yLabel;
  final List<Curve> curves = new ArrayList<>();
  final List<Double> limits = new ArrayList<>();
  final List<Double> instants = new ArrayList<>();
  @Nullable TimeScale time;
  boolean logarithmic;
  double height = 1;

  public Panel(String xLabel, String yLabel) {
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  /** One against time, with a remark that follows the label of that axis. */
  public static Panel against(TimeScale time, String remark, String yLabel) {
    Panel panel = new Panel(remark, yLabel);
    panel.time = time;
    return panel;
  }

  /** Whether it can stand above another with one label for both, and the same range of times. */
  boolean sharesAxisWith(Panel other) {
    return xLabel.equals(other.xLabel) && (time == null) == (other.time == null);
  }

  /** Adds a curve. An empty label keeps it out of the legend. */
  public Panel curve(String label, Style style, List<Double> x, List<Double> y) {
    curves.add(new Curve(label, style, x, y));
    return this;
  }

  /** Marks a bound on y, if it is near enough to the curves not to flatten them. */
  public Panel limit(double y) {
    limits.add(y);
    return this;
  }

  /** Marks values of x at which something switched. */
  public Panel instants(List<Double> x) {
    instants.addAll(x);
    return this;
  }

  /** Draws y by decades, and leaves out what is not positive. */
  public Panel logarithmic() {
    logarithmic = true;
    return this;
  }

  /** Sets its share of its column's height; by default 1. */
  public Panel height(double share) {
    height = share;
    return this;
  }

  /** What the curves cover, boundaries and limits apart. */
  public Range xRange() {
    return range(Curve::x, false, 1e-13);
  }

  public Range yRange() {
    return range(Curve::y, logarithmic, 1e-7);
  }

  private Range range(Function<Curve, List<Double>> axis, boolean positive, double noise) {
    DoubleSummaryStatistics values =
        curves.stream()
            .filter(curve -> !curve.isGuide())
            .flatMap(curve -> axis.apply(curve).stream())
            .mapToDouble(Double::doubleValue)
            .filter(value -> Double.isFinite(value) && (value > 0 || !positive))
            .summaryStatistics();
    if (values.getCount() == 0) {
      return new Range(positive ? 0.1 : 0, 1);
    }
    double size = Math.max(Math.abs(values.getMin()), Math.abs(values.getMax()));
    // A constant, or one with rounding noise, is drawn as a flat line.
    double margin =
        values.getMax() - values.getMin() > noise * size ? 0 : size == 0 ? 1 : size / 10;
    return new Range(values.getMin() - margin, values.getMax() + margin);
  }
}
