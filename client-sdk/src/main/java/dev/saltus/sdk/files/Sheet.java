package dev.saltus.sdk.files;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** One sheet of a workbook, with each cell spelled so that it leaves no doubt. */
final class Sheet implements Grid {
  private final Workbook workbook;
  private final String part;

  Sheet(Workbook workbook, String part) {
    this.workbook = workbook;
    this.part = part;
  }

  @Override
  public void visit(Predicate<Row> visitor) throws IOException {
    int[] number = {0};
    workbook.read(
        part,
        xml -> {
          if (!xml.getLocalName().equals("row")) {
            return true;
          }
          number[0] = whole(Workbook.attribute(xml, "r"), number[0] + 1);
          Row row = new Row(number[0], cells(xml, number[0]));
          return row.width() == 0 || visitor.test(row);
        });
  }

  private List<String> cells(XMLStreamReader xml, int row) throws XMLStreamException {
    List<String> cells = new ArrayList<>();
    int column = -1;
    while (nextChild(xml, "row")) {
      if (xml.getLocalName().equals("c")) {
        column = Math.max(column + 1, column(Workbook.attribute(xml, "r")));
        if (column >= MOST_COLUMNS) {
          throw new BadRow(row, "there are more than " + MOST_COLUMNS + " columns");
        }
        String cell = cell(xml);
        while (!cell.isEmpty() && cells.size() <= column) {
          cells.add(cells.size() == column ? cell : "");
        }
      }
    }
    return cells;
  }

  /** Moves to the next element that opens, unless the named one closes first. */
  private static boolean nextChild(XMLStreamReader xml, String parent) throws XMLStreamException {
    do {
      xml.next();
    } while (!xml.isStartElement() && !(xml.isEndElement() && xml.getLocalName().equals(parent)));
    return xml.isStartElement();
  }

  private String cell(XMLStreamReader xml) throws XMLStreamException {
    String type = Workbook.attribute(xml, "t");
    int style = whole(Workbook.attribute(xml, "s"), 0);
    String value = null;
    boolean formula = false;
    while (nextChild(xml, "c")) {
      switch (xml.getLocalName()) {
        case "v" -> value = Cells.trim(xml.getElementText());
        case "is" -> value = Workbook.richText(xml);
        case "f" -> formula = true;
        default -> {}
      }
    }
    if (value == null || value.isEmpty()) {
      return formula && !type.equals("str") ? "=formula saved without its value" : "";
    }
    return switch (type) {
      case "s" -> workbook.text(whole(value, -1));
      case "", "n" -> number(value, style);
      default -> value;
    };
  }

  private String number(String value, int style) {
    Numeral number = Numeral.parse(value);
    if (number == null) {
      return value;
    }
    boolean clock = workbook.showsDate(style) || workbook.showsTime(style);
    if (!clock || number.value() < 0 || number.value() > 2e6) {
      // With an exponent, the point of 1.234 cannot be taken for a thousands mark.
      return number.doubtful() ? value + "E0" : value;
    }
    Duration since = Duration.ofMillis(Math.round(number.value() * 86_400_000));
    if (workbook.showsDate(style) || number.value() > 1000) {
      return workbook.dayZero().plus(since).toString();
    }
    return String.format(
        Locale.ROOT,
        "%d:%02d:%02d.%03d",
        since.toHours(),
        since.toMinutesPart(),
        since.toSecondsPart(),
        since.toMillisPart());
  }

  /** 0 for A1, 26 for AA1, and -1 where there is no reference. */
  private static int column(String reference) {
    int column = 0;
    for (int i = 0; i < Math.min(4, reference.length()) && reference.charAt(i) >= 'A'; i++) {
      column = 26 * column + reference.charAt(i) - 'A' + 1;
    }
    return column - 1;
  }

  private static int whole(String text, int otherwise) {
    try {
      return text.isEmpty() ? otherwise : Integer.parseInt(text);
    } catch (NumberFormatException e) {
      return otherwise;
    }
  }
}
