package dev.saltus.cli.plot;

import dev.saltus.cli.plot.Canvas.Lettering;
import java.awt.geom.Rectangle2D;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** A figure under a title, to be written as PNG or SVG. */
public record Picture(String title, String subtitle, Figure figure) {
  private static final int MAIN_WIDTH = 700;
  private static final int LONE_WIDTH = 900;
  private static final int SIDE_WIDTH = 460;
  private static final int MARGIN = 20;
  private static final int HEADER = 60;
  private static final int NOTE_LINE = 16;
  private static final int PANEL_HEIGHT = 200;

  /** Whether a file's name asks for a format that can be written. */
  public static boolean canWrite(Path file) {
    return endsWith(file, ".png") || endsWith(file, ".svg");
  }

  public void write(Path file) throws IOException {
    int mainWidth = figure.side().isEmpty() ? LONE_WIDTH : MAIN_WIDTH;
    int sideLeft = figure.main().isEmpty() ? MARGIN : mainWidth + 2 * MARGIN;
    int width = sideLeft + (figure.side().isEmpty() ? 0 : SIDE_WIDTH + MARGIN);
    double rows = Math.max(2, Math.max(shares(figure.main()), shares(figure.side())));
    double body = rows * PANEL_HEIGHT;
    int fitting = (int) ((width - MARGIN) / Lettering.NOTE.width("x"));
    int cut = subtitle.length() <= fitting ? -1 : subtitle.lastIndexOf(' ', fitting);
    List<String> notes =
        cut < 0
            ? List.of(subtitle)
            : List.of(subtitle.substring(0, cut), subtitle.substring(cut + 1));
    int header = HEADER + NOTE_LINE * (notes.size() - 1);
    int height = header + (int) body + MARGIN / 2;
    Canvas canvas =
        endsWith(file, ".svg") ? new SvgCanvas(width, height) : new PngCanvas(width, height);
    canvas.text(Lettering.TITLE.fitted(title, width - 2 * MARGIN), MARGIN, 28, Lettering.TITLE);
    for (int i = 0; i < notes.size(); i++) {
      canvas.text(
          Lettering.NOTE.fitted(notes.get(i), width - MARGIN),
          MARGIN,
          47 + NOTE_LINE * i,
          Lettering.NOTE);
    }
    paint(canvas, figure.main(), new Rectangle2D.Double(MARGIN, header, mainWidth, body));
    paint(canvas, figure.side(), new Rectangle2D.Double(sideLeft, header, SIDE_WIDTH, body));
    try (OutputStream out = Files.newOutputStream(file)) {
      canvas.writeTo(out);
    }
  }

  private static void paint(Canvas canvas, List<Panel> panels, Rectangle2D column) {
    double top = column.getY();
    for (int i = 0; i < panels.size(); i++) {
      Panel panel = panels.get(i);
      double share = column.getHeight() * panel.height / shares(panels);
      double height = Math.min(share, column.getWidth());
      boolean labelX = i + 1 == panels.size() || !panels.get(i + 1).sharesAxisWith(panel);
      new PanelPainter(panel, sharedRange(panel, panels), canvas)
          .paint(new Rectangle2D.Double(column.getX(), top, column.getWidth(), height), labelX);
      top += height;
    }
  }

  /**
   * A sensor's rows may begin after the inputs, and one instant must still be one vertical line.
   */
  private static Panel.Range sharedRange(Panel panel, List<Panel> column) {
    return column.stream()
        .filter(other -> panel.time != null && other.sharesAxisWith(panel))
        .map(Panel::xRange)
        .reduce(
            panel.xRange(),
            (a, b) -> new Panel.Range(Math.min(a.low(), b.low()), Math.max(a.high(), b.high())));
  }

  private static boolean endsWith(Path file, String extension) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(extension);
  }

  private static double shares(List<Panel> panels) {
    return panels.stream().mapToDouble(panel -> panel.height).sum();
  }
}
