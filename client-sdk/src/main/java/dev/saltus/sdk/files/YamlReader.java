package dev.saltus.sdk.files;

import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.DocumentStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.MappingStartEvent;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Parses YAML 1.2, and so JSON, into nodes that know their lines. Depth and size are bounded. */
final class YamlReader {
  private static final int MOST_BYTES =
      (int) Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 32);
  private static final int DEEPEST = 64;
  private static final long MOST_NODES = Runtime.getRuntime().maxMemory() / 400;

  /** How much the aliases of one file may repeat, in nodes and characters. */
  private static final long MOST_REPEATED = 4_000_000;

  /** A Markdown fence, or a comment line in JSON. */
  private static final Pattern NOT_CONTENT = Pattern.compile("(?m)^(```\\w*+$|[ \\t]*+//.*+)");

  private record Anchored(Node node, long size) {}

  private final Path file;
  private final Iterator<Event> events;
  private final Map<String, Anchored> anchors = new HashMap<>();
  private Location lastLocation;
  private long nodes;
  private long size;
  private long repeated;

  private YamlReader(Path file, String text) {
    // A buffer that holds the whole text keeps the scanner linear on a very long scalar.
    LoadSettings settings =
        LoadSettings.builder()
            .setCodePointLimit(MOST_BYTES)
            .setBufferSize(text.length() + 2)
            .build();
    this.file = file;
    this.events = new Parse(settings).parseString(text).iterator();
    this.lastLocation = new Location(file, 0);
  }

  static Node read(Path file) {
    String text = tidy(TextFiles.read(file, MOST_BYTES));
    try {
      return new YamlReader(file, text).onlyDocument();
    } catch (MarkedYamlEngineException e) {
      throw syntaxError(file, e);
    } catch (ReaderException e) {
      int line = 1 + (int) text.codePoints().limit(e.getPosition()).filter(c -> c == '\n').count();
      throw new ProblemFileException(
          new Location(file, line),
          String.format("the character U+%04X is not allowed; is this text?", e.getCodePoint()));
    } catch (YamlEngineException | IllegalArgumentException e) {
      throw new ProblemFileException(file, "not valid YAML: " + Phrases.brief("" + e.getMessage()));
    }
  }

  /** Undoes what copying from a page does to text, and takes from JSON what YAML would refuse. */
  private static String tidy(String text) {
    String lines =
        Normalizer.normalize(text, Normalizer.Form.NFC)
            .replace("\r\n", "\n")
            .replace('\r', '\n')
            .replace('\u00a0', ' ')
            .replace('\u2212', '-')
            .replace('\u2013', '-');
    String bare = NOT_CONTENT.matcher(lines).replaceAll("");
    return bare.stripLeading().startsWith("{") ? bare.replace('\t', ' ') : bare;
  }

  private static ProblemFileException syntaxError(Path file, MarkedYamlEngineException e) {
    int line = line(e.getProblemMark());
    int contextLine = line(e.getContextMark());
    String problem = Phrases.oneLine("" + e.getProblem());
    String advice = "";
    if (problem.contains("TAB")) {
      problem = "a tab stands where only spaces may";
    } else if (problem.startsWith("mapping values are not allowed")) {
      advice = "; check the indentation, and put a value that holds ': ' in quotes";
    } else if (problem.endsWith("but got [")) {
      advice = "; inside { } or [ ], a name such as T[i] needs quotes";
    } else if (contextLine > 0 && contextLine != line) {
      advice = " (" + e.getContext() + " that starts on line " + contextLine + ")";
    }
    return new ProblemFileException(
        new Location(file, line), "not valid YAML or JSON: " + problem + advice);
  }

  private static int line(Optional<Mark> mark) {
    return mark.map(at -> at.getLine() + 1).orElse(0);
  }

  private Node onlyDocument() {
    Node found = null;
    while (events.hasNext()) {
      if (events.next() instanceof DocumentStartEvent) {
        Node document = node(events.next(), 0, false);
        if (document instanceof Node.Scalar scalar && scalar.isNull()) {
          continue;
        }
        if (found != null) {
          throw new ProblemFileException(
              document.location(), "a second document starts here, but a file holds only one");
        }
        found = document;
      }
    }
    if (found == null) {
      throw new ProblemFileException(file, "the file is empty");
    }
    return found;
  }

  private Node node(Event event, int depth, boolean inBrackets) {
    Location location = locate(event);
    if (depth > DEEPEST) {
      throw new ProblemFileException(location, "nested more than " + DEEPEST + " levels deep");
    }
    if (++nodes > MOST_NODES) {
      throw new ProblemFileException(
          location, "the file has too many values for this program's heap");
    }
    if (event instanceof AliasEvent alias) {
      return repeat(alias.getAlias().getValue(), location);
    }
    long sizeBefore = size++;
    Node node;
    if (event instanceof ScalarEvent scalar) {
      node = scalar(scalar, location, inBrackets);
    } else if (event instanceof MappingStartEvent start) {
      node = mapping(location, depth, start.isFlow());
    } else {
      node = sequence(location, depth, ((CollectionStartEvent) event).isFlow());
    }
    ((NodeEvent) event)
        .getAnchor()
        .ifPresent(anchor -> anchors.put(anchor.getValue(), new Anchored(node, size - sizeBefore)));
    return node;
  }

  private Location locate(Event event) {
    int line = line(event.getStartMark());
    if (line != lastLocation.line()) {
      lastLocation = new Location(file, line);
    }
    return lastLocation;
  }

  private Node repeat(String name, Location location) {
    Anchored anchored = anchors.get(name);
    if (anchored == null) {
      throw new ProblemFileException(
          location, "no anchor " + Phrases.quote(name) + " is complete before this alias");
    }
    size += anchored.size();
    repeated += anchored.size();
    if (repeated > MOST_REPEATED) {
      throw new ProblemFileException(location, "the aliases repeat too much text");
    }
    return anchored.node();
  }

  private Node scalar(ScalarEvent event, Location location, boolean inBrackets) {
    String text = event.getValue();
    size += text.length();
    if (inBrackets && event.isPlain() && text.lastIndexOf('(') >= 0 && isCutShort(text)) {
      throw new ProblemFileException(
          location,
          Phrases.quote(text)
              + " lacks a ')'. Inside { } or [ ] a comma ends a value: put an expression that"
              + " holds commas in quotes");
    }
    if (event.getTag().filter(tag -> tag.startsWith("!")).isPresent()) {
      throw new ProblemFileException(
          location, "a value that starts with '!' is a YAML tag; negation is written 'not'");
    }
    return new Node.Scalar(location, text, event.isPlain());
  }

  private static boolean isCutShort(String text) {
    return text.chars().map(c -> c == '(' ? 1 : c == ')' ? -1 : 0).sum() > 0;
  }

  private Node sequence(Location location, int depth, boolean inBrackets) {
    List<Node> items = new ArrayList<>();
    for (Event next = events.next(); !(next instanceof CollectionEndEvent); next = events.next()) {
      items.add(node(next, depth + 1, inBrackets));
    }
    return new Node.Sequence(location, items);
  }

  private Node mapping(Location location, int depth, boolean inBrackets) {
    Map<String, Node.Entry> entries = new LinkedHashMap<>();
    for (Event next = events.next(); !(next instanceof CollectionEndEvent); next = events.next()) {
      if (!(node(next, depth + 1, inBrackets) instanceof Node.Scalar key)) {
        throw new ProblemFileException(locate(next), "a key must be a name");
      }
      Node value = node(events.next(), depth + 1, inBrackets);
      Node.Entry earlier = entries.put(key.text(), new Node.Entry(key.location(), value));
      if (earlier != null) {
        throw new ProblemFileException(
            key.location(),
            Phrases.quote(key.text())
                + " is given twice: also on line "
                + earlier.location().line());
      }
    }
    Node.Entry merge = entries.remove("<<");
    if (merge != null) {
      merge(merge.value(), entries);
    }
    return new Node.Mapping(location, entries);
  }

  private static void merge(Node merged, Map<String, Node.Entry> entries) {
    for (Node source : merged instanceof Node.Sequence list ? list.items() : List.of(merged)) {
      if (!(source instanceof Node.Mapping mapping)) {
        throw new ProblemFileException(source.location(), "only mappings can be merged by '<<'");
      }
      mapping.entries().forEach(entries::putIfAbsent);
    }
  }
}
