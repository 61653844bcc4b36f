package dev.saltus.sdk.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * An .xlsx file: its sheets, and the texts and formats that they share. It is read with the JDK
 * alone: the libraries for it bring megabytes of dependencies, and the lightest leaves it to the
 * caller to tell dates from numbers.
 */
final class Workbook implements Closeable {
  /** Real sheets shrink about tenfold. A part that grows far more is a zip bomb. */
  private static final int MOST_GROWTH = 100;

  /** Takes the elements of a part as they open, for as long as it returns true. */
  interface Elements {
    boolean open(XMLStreamReader xml) throws XMLStreamException;
  }

  private final ZipFile zip;
  private long unpackable;
  private LocalDateTime dayZero = LocalDateTime.of(1899, 12, 30, 0, 0);
  private final Map<String, String> sheetParts = new LinkedHashMap<>();
  private final List<String> texts = new ArrayList<>();
  private final BitSet dateStyles = new BitSet();
  private final BitSet timeStyles = new BitSet();

  Workbook(Path file) throws IOException {
    // Each sheet is read up to three times.
    unpackable = 3 * (MOST_GROWTH * Files.size(file) + (4 << 20));
    zip = new ZipFile(file.toFile());
  }

  /** The named sheet, or without a name the only one that holds numbers. */
  Grid sheet(String name) throws IOException {
    readSheetNames();
    readTexts();
    readStyles();
    if (!name.isEmpty()) {
      String found =
          sheetParts.keySet().stream()
              .filter(name::equalsIgnoreCase)
              .findFirst()
              .orElseThrow(() -> unknownSheet("there is no sheet " + Phrases.quote(name), name));
      return grid(found);
    }
    List<String> filled = new ArrayList<>();
    for (String sheet : sheetParts.keySet()) {
      if (grid(sheet).preview().stream().filter(Workbook::isMostlyValues).count() > 1) {
        filled.add(sheet);
      }
    }
    if (filled.size() > 1) {
      throw unknownSheet("several sheets hold numbers, so set the table's format.sheet", "");
    }
    return grid(filled.isEmpty() ? sheetParts.keySet().iterator().next() : filled.get(0));
  }

  private static boolean isMostlyValues(Row row) {
    long values = row.cells().stream().filter(Cells::isValue).count();
    return values > 1 || (values == 1 && row.cells().stream().noneMatch(Cells::isText));
  }

  private BadRow unknownSheet(String complaint, String name) {
    return new BadRow(0, complaint + Phrases.suggestion(name, sheetParts.keySet()));
  }

  private Grid grid(String sheet) {
    return new Sheet(this, Objects.requireNonNull(sheetParts.get(sheet)));
  }

  private void readSheetNames() throws IOException {
    Map<String, String> targets = new HashMap<>();
    read(
        "xl/_rels/workbook.xml.rels",
        xml -> {
          String target = attribute(xml, "Target");
          targets.put(
              attribute(xml, "Id"), target.startsWith("/") ? target.substring(1) : "xl/" + target);
          return true;
        });
    read(
        "xl/workbook.xml",
        xml -> {
          if (attribute(xml, "date1904").matches("1|true")) {
            dayZero = LocalDateTime.of(1904, 1, 1, 0, 0);
          }
          if (xml.getLocalName().equals("sheet") && sheetParts.size() < 1000) {
            sheetParts.put(attribute(xml, "name"), targets.getOrDefault(attribute(xml, "id"), ""));
          }
          return true;
        });
    if (sheetParts.isEmpty()) {
      throw new BadRow(0, "this archive is not an .xlsx workbook; save it as .xlsx or .csv");
    }
  }

  private void readTexts() throws IOException {
    read(
        "xl/sharedStrings.xml",
        xml -> !xml.getLocalName().equals("si") || texts.add(richText(xml)));
  }

  /** The text of the element just opened, whose runs may each have a font of their own. */
  static String richText(XMLStreamReader xml) throws XMLStreamException {
    StringBuilder text = new StringBuilder();
    boolean phonetic = false;
    for (int depth = 1; depth > 0; ) {
      xml.next();
      if (xml.isStartElement() && xml.getLocalName().equals("t")) {
        String run = xml.getElementText();
        text.append(phonetic ? "" : run);
      } else if (xml.isStartElement() || xml.isEndElement()) {
        depth += xml.isStartElement() ? 1 : -1;
        phonetic ^= xml.getLocalName().equals("rPh");
      }
    }
    return Cells.trim(text.toString());
  }

  private void readStyles() throws IOException {
    Map<String, String> codes = new HashMap<>();
    int[] style = {-1};
    read(
        "xl/styles.xml",
        xml -> {
          switch (xml.getLocalName()) {
            case "numFmt" -> codes.put(attribute(xml, "numFmtId"), attribute(xml, "formatCode"));
            case "cellXfs" -> style[0] = 0;
            case "xf" -> {
              if (style[0] >= 0) {
                String id = attribute(xml, "numFmtId");
                noteStyle(style[0]++, codes.getOrDefault(id, builtInCode(id)));
              }
            }
            default -> {}
          }
          return !xml.getLocalName().equals("cellStyles");
        });
  }

  private static String builtInCode(String id) {
    // From 27 on they depend on the language. Sheet tells a date from a time by its size as well.
    boolean date = id.matches("1[4-7]|22|2[7-9]|3[016]|5[0-478]|7[1-47]|81");
    return date ? "d" : id.matches("1[89]|2[01]|3[2-5]|4[5-7]|5[56]|7[5689]|80") ? "h" : "";
  }

  private void noteStyle(int style, String code) {
    String letters =
        code.substring(0, Math.min(code.length(), 255))
            .toLowerCase(Locale.ROOT)
            .replaceAll("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]", "");
    dateStyles.set(style, letters.contains("d") || letters.contains("y"));
    timeStyles.set(style, letters.contains("h") || letters.contains("s"));
  }

  String text(int index) {
    return index >= 0 && index < texts.size() ? texts.get(index) : "#REF!";
  }

  LocalDateTime dayZero() {
    return dayZero;
  }

  boolean showsDate(int style) {
    return style >= 0 && dateStyles.get(style);
  }

  boolean showsTime(int style) {
    return style >= 0 && timeStyles.get(style);
  }

  static String attribute(XMLStreamReader xml, String name) {
    return Objects.requireNonNullElse(xml.getAttributeValue(null, name), "");
  }

  /** Reads a part, if there is one. Document types, and so entities, are off. */
  void read(String part, Elements elements) throws IOException {
    ZipEntry entry = zip.getEntry(part);
    if (entry == null) {
      return;
    }
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty("http://www.oracle.com/xml/jaxp/properties/maxElementDepth", "64");
    try (InputStream in = new Bounded(zip.getInputStream(entry))) {
      XMLStreamReader xml = factory.createXMLStreamReader(TextFiles.open(in, UTF_8));
      boolean more = true;
      while (more && xml.hasNext()) {
        more = xml.next() != XMLStreamReader.START_ELEMENT || elements.open(xml);
      }
    } catch (XMLStreamException e) {
      throw new BadRow(0, "the workbook is damaged: " + Phrases.quote(part) + " is not valid XML");
    }
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }

  /** Counts what is unpacked, whatever size the archive claims. */
  private final class Bounded extends FilterInputStream {
    Bounded(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int count = super.read(buffer, offset, length);
      unpackable -= Math.max(count, 0);
      if (unpackable < 0) {
        throw new BadRow(0, "the workbook unpacks to over " + MOST_GROWTH + " times its size");
      }
      return count;
    }
  }
}
