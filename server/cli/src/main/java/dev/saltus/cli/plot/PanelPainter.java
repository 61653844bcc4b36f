package dev.saltus.cli.plot;

import dev.saltus.cli.plot.Axis.Tick;
import dev.saltus.cli.plot.Canvas.Lettering;
import dev.saltus.cli.plot.Panel.Curve;
import dev.saltus.cli.plot.Panel.Range;
import dev.saltus.cli.plot.Panel.Style;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.List;

/** Paints one panel: its legend on top, where it hides nothing, then its axes and curves. */
final class PanelPainter {
  // After Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
  private static final int[] PALETTE = {0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9, 0x8c6d31};
  private static final Pen GRID = new Pen(0xeaeef2, 1);
  private static final Pen FRAME = new Pen(0xafb8c1, 1);
  private static final Pen LIMIT = new Pen(0xd1242f, 1.1, 6, 4);
  private static final List<Pen> BOUNDARIES =
      List.of(
          new Pen(0x8c959f, 1.2, 2, 3),
          new Pen(0x424a53, 1.2, 8, 3, 2, 3),
          new Pen(0x8c959f, 1.2, 10, 4),
          new Pen(0x424a53, 1.2, 2, 3),
          new Pen(0x8c959f, 1.2, 8, 3, 2, 3),
          new Pen(0x424a53, 1.2, 10, 4));
  private static final int MOST_INSTANTS = 150;
  private static final int MOST_LEGEND_LINES = 3;
  private static final int LEGEND_LINE = 17;
  private static final int Y_AXIS_WIDTH = 74;

  private record Stroke(Curve curve, Pen pen) {}

  private final Panel panel;
  private final Canvas canvas;
  private final Range across;
  private final Range up;
  private final List<Stroke> strokes = new ArrayList<>();

  PanelPainter(Panel panel, Range xRange, Canvas canvas) {
    this.panel = panel;
    this.canvas = canvas;
    boolean plane = panel.curves.stream().anyMatch(Curve::isGuide);
    across = xRange.widened(plane ? Panel.PLANE_MARGIN : 0.02);
    up = panel.logarithmic ? decades() : withLimits().widened(plane ? Panel.PLANE_MARGIN : 0.06);
    choosePens();
    addMarks();
  }

  void paint(Rectangle2D area, boolean labelX) {
    double left = area.getX() + Y_AXIS_WIDTH;
    double top = area.getY() + paintLegend(left, area.getY(), area.getMaxX()) + 4;
    double bottom = area.getMaxY() - (labelX ? 42 : 24);
    Axis x = new Axis(across, false, left, area.getMaxX());
    Axis y = new Axis(up, panel.logarithmic, bottom, top);
    paintAxes(x, y, labelX);
    strokes.stream().filter(s -> s.curve().isGuide()).forEach(s -> paintCurve(s, x, y));
    strokes.stream().filter(s -> !s.curve().isGuide()).forEach(s -> paintCurve(s, x, y));
  }

  private void paintAxes(Axis x, Axis y, boolean labelX) {
    for (Tick tick : ticksAcross(x)) {
      canvas.draw(new Line2D.Double(tick.position(), y.start(), tick.position(), y.end()), GRID);
      canvas.text(tick.label(), tick.position(), y.start() + 15, Lettering.X_TICK);
    }
    List<Tick> heights = y.ticks(panel.height > 1 ? 30 : 20);
    for (Tick tick : heights) {
      canvas.draw(new Line2D.Double(x.start(), tick.position(), x.end(), tick.position()), GRID);
      canvas.text(tick.label(), x.start() - 6, tick.position() + 4, Lettering.Y_TICK);
    }
    double height = y.start() - y.end();
    canvas.draw(new Rectangle2D.Double(x.start(), y.end(), x.end() - x.start(), height), FRAME);
    double labelAt = x.start() - Math.min(Math.max(52, widest(heights, Lettering.Y_TICK) + 16), 80);
    canvas.text(
        Lettering.Y_LABEL.fitted(panel.yLabel, height + 20),
        labelAt,
        y.end() + height / 2,
        Lettering.Y_LABEL);
    if (labelX) {
      String label = panel.time == null ? panel.xLabel : panel.time.label(across) + panel.xLabel;
      canvas.text(
          Lettering.X_LABEL.fitted(label, x.end() - x.start() + Y_AXIS_WIDTH),
          (x.start() + x.end()) / 2,
          y.start() + 33,
          Lettering.X_LABEL);
    }
  }

  private List<Tick> ticksAcross(Axis x) {
    List<Tick> dates =
        panel.time == null
            ? List.of()
            : panel.time.ticks(across, (x.end() - x.start()) / 70).stream()
                .map(tick -> new Tick(x.position(tick.getKey()), tick.getValue()))
                .toList();
    return dates.isEmpty() ? x.ticks(widest(x.ticks(50), Lettering.X_TICK) + 36) : dates;
  }

  private static double widest(List<Tick> ticks, Lettering lettering) {
    return ticks.stream().mapToDouble(tick -> lettering.width(tick.label())).max().orElse(0);
  }

  private void paintCurve(Stroke stroke, Axis x, Axis y) {
    Curve curve = stroke.curve();
    int points = curve.x().size();
    Path2D path = new Path2D.Double();
    boolean joined = false;
    for (int i = 0; i < points; i++) {
      double left = x.position(curve.x().get(i));
      double top = y.position(curve.y().get(Math.min(i, curve.y().size() - 1)));
      boolean visible = Double.isFinite(left + top);
      if (visible && curve.style() == Style.POINTS) {
        canvas.dot(left, top, points == 1 ? 3.5 : points <= 100 ? 2.4 : 1.3, stroke.pen().rgb());
      } else if (visible && !joined) {
        path.moveTo(left, top);
      } else if (visible) {
        if (curve.style() == Style.STEPS) {
          path.lineTo(left, path.getCurrentPoint().getY());
        }
        path.lineTo(left, top);
      }
      joined = visible;
    }
    canvas.draw(path, stroke.pen());
  }

  /** Returns the height that it took. */
  private int paintLegend(double left, double top, double right) {
    double x = left;
    int lines = 1;
    for (Stroke stroke : strokes.stream().filter(s -> !s.curve().label().isEmpty()).toList()) {
      String label = Lettering.NOTE.fitted(stroke.curve().label(), right - left - 28);
      double width = 28 + Lettering.NOTE.width(label);
      if (x > left && x + width > right) {
        if (lines == MOST_LEGEND_LINES) {
          canvas.text("...", x - 12, top + lines * LEGEND_LINE - 3, Lettering.NOTE);
          break;
        }
        x = left;
        lines++;
      }
      double baseline = top + lines * LEGEND_LINE - 3;
      if (stroke.curve().style() == Style.POINTS) {
        canvas.dot(x + 16, baseline - 4, 3, stroke.pen().rgb());
      } else {
        canvas.draw(new Line2D.Double(x, baseline - 4, x + 22, baseline - 4), stroke.pen());
      }
      canvas.text(label, x + 28, baseline, Lettering.NOTE);
      x += width + 18;
    }
    return lines * LEGEND_LINE;
  }

  private Range decades() {
    double low = Math.floor(Math.log10(panel.yRange().low()));
    double high = Math.max(low + 1, Math.ceil(Math.log10(panel.yRange().high())));
    return new Range(Math.pow(10, low), Math.pow(10, high));
  }

  private Range withLimits() {
    Range range = panel.yRange();
    Range near = range.widened(1.5);
    for (double limit : panel.limits) {
      if (near.holds(limit)) {
        range = new Range(Math.min(range.low(), limit), Math.max(range.high(), limit));
      }
    }
    return range;
  }

  private void choosePens() {
    int colours = 0;
    int boundaries = 0;
    for (Curve curve : panel.curves) {
      if (!curve.x().isEmpty() && !curve.y().isEmpty()) {
        Pen pen =
            switch (curve.style()) {
              case LINE, STEPS, POINTS -> new Pen(PALETTE[colours++ % PALETTE.length], 1.8);
              case DASHED -> new Pen(PALETTE[colours++ % PALETTE.length], 1.8, 6, 3);
              case VARIANT -> new Pen(PALETTE[Math.max(0, colours - 1) % PALETTE.length], 0.7);
              case LIMIT, MOVING_LIMIT -> LIMIT;
              case BOUNDARY -> BOUNDARIES.get(boundaries++ % BOUNDARIES.size());
            };
        strokes.add(new Stroke(curve, pen));
      }
    }
  }

  /** Of each kind, only the first has a label. */
  private void addMarks() {
    // More instants would paint the panel grey.
    List<Double> instants = panel.instants.size() <= MOST_INSTANTS ? panel.instants : List.of();
    String label = "switch";
    for (double x : instants.stream().filter(across::holds).toList()) {
      Curve line = new Curve(label, Style.BOUNDARY, List.of(x, x), List.of(up.low(), up.high()));
      strokes.add(new Stroke(line, BOUNDARIES.get(0)));
      label = "";
    }
    label = "limit";
    for (double y : panel.limits.stream().filter(up::holds).distinct().toList()) {
      Curve line =
          new Curve(label, Style.LIMIT, List.of(across.low(), across.high()), List.of(y, y));
      strokes.add(new Stroke(line, LIMIT));
      label = "";
    }
  }
}
