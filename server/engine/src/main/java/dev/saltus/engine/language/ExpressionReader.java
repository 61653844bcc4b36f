package dev.saltus.engine.language;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.language.Syntax.Call;
import dev.saltus.engine.language.Syntax.Name;
import dev.saltus.engine.language.Syntax.Part;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads the texts of one model and its task. A mistake becomes a fault with the field, the column
 * and the indices, and is noted once however many members of an array repeat it.
 */
public final class ExpressionReader {
  /** The flat names that an expression reads as values, and those that it takes der() of. */
  public record References(Set<String> values, Set<String> rates) {}

  private record Place(String field, int column) {}

  private final Limits limits;
  private final Faults faults;
  private final Expander expander;
  private final Set<Place> faulty = new HashSet<>();

  /** The trees of texts that arrays and components read many times. */
  private final Map<String, Syntax> shared = new HashMap<>();

  private int mistakes;

  public ExpressionReader(Limits limits, Faults faults) {
    this.limits = limits;
    this.faults = faults;
    this.expander = new Expander(limits);
  }

  /** Whether a name is that of something built in that can be called. */
  public static boolean isFunction(String name) {
    return Translator.FUNCTIONS.contains(name);
  }

  /** The expression, or null after noting its faults. */
  public @Nullable Node read(String text, String field, Origin origin, Scope scope) {
    return read(text, field, origin, scope, Translator::translate);
  }

  /** As {@link #read}, for a number or one relation, which gives its left side less its right. */
  public @Nullable Node readDifference(String text, String field, Origin origin, Scope scope) {
    return read(text, field, origin, scope, Translator::difference);
  }

  private @Nullable Node read(
      String text,
      String field,
      Origin origin,
      Scope scope,
      BiFunction<Translator, Syntax, Node> rule) {
    if (text.isBlank()) {
      faults.add(field, "an expression is required");
      return null;
    }
    int before = mistakes;
    Translator translator =
        new Translator(
            scope, origin, (column, why) -> note(field, origin, new SyntaxError(column, why)));
    Node node = attempt(field, origin, () -> rule.apply(translator, expand(text, field, origin)));
    return mistakes == before ? node : null;
  }

  /** What a text refers to; nothing if it is not well formed. No fault is noted. */
  public References references(String text, String field, Origin origin) {
    References found = new References(new LinkedHashSet<>(), new LinkedHashSet<>());
    try {
      collect(expand(text, field, origin), found);
      return found;
    } catch (SyntaxError error) {
      return found;
    }
  }

  private static void collect(Syntax syntax, References found) {
    if (syntax instanceof Name name) {
      found.values().add(name.text());
    } else if (syntax instanceof Call call
        && call.function().text().equals("der")
        && call.operands().size() == 1
        && call.operands().get(0) instanceof Name state) {
      found.rates().add(state.text());
    } else {
      syntax.operands().forEach(operand -> collect(operand, found));
    }
  }

  /** An origin for each member that an {@code each} declares, or just the one if it is empty. */
  public List<Origin> members(String each, Origin origin) {
    if (each.isEmpty()) {
      return List.of(origin);
    }
    String field = origin.field("each");
    List<Origin> members =
        attempt(field, origin, () -> expander.members(Parser.ranges(each, field, limits), origin));
    return members == null ? List.of() : members;
  }

  /** A name such as {@code T[i]} with its indices worked out, or null after noting a fault. */
  public @Nullable String localName(String written, String field, Origin origin) {
    if (written.indexOf('[') < 0) {
      return written;
    }
    return attempt(field, origin, () -> expander.localName(name(written, field, origin), origin));
  }

  /** The value of a text that holds only numbers, sizes and indices; else NaN, with no fault. */
  double number(String text, String field, Origin origin) {
    try {
      return IndexArithmetic.valueOf(expand(text, field, origin));
    } catch (SyntaxError error) {
      return Double.NaN;
    }
  }

  /** A whole number made of sizes and indices, or null after noting a fault. */
  @Nullable Integer size(String text, String field, Origin origin) {
    return attempt(
        field, origin, () -> expander.whole(parse(text, field, origin), origin, "a size"));
  }

  /**
   * The flat names that a key stands for, each with the origin at which to read its value. An index
   * that is an unbound variable, as in {@code T[i]} outside any {@code each}, runs over the array.
   *
   * @param arrays gives the members of an array
   */
  public Map<String, Origin> targets(
      String key, String field, Origin origin, Function<String, List<String>> arrays) {
    Map<String, Origin> targets = new LinkedHashMap<>();
    if (key.indexOf('[') < 0) {
      String flat = origin.qualify(key);
      List<String> members = membersWithin(origin, flat, arrays);
      (members.isEmpty() ? List.of(flat) : members).forEach(name -> targets.put(name, origin));
      return targets;
    }
    Name name = attempt(field, origin, () -> name(key, field, origin));
    if (name == null) {
      return targets;
    }
    List<Syntax> indices = name.parts().stream().map(Part::indices).flatMap(List::stream).toList();
    if (indices.stream().anyMatch(index -> isUnbound(index, origin))) {
      for (String member : membersWithin(origin, origin.qualify(key), arrays)) {
        Origin bound = bind(indices, member.substring(origin.qualify("").length()), origin);
        if (member.equals(origin.qualify(String.valueOf(localName(key, field, bound))))) {
          targets.put(member, bound);
        }
      }
    }
    String local = targets.isEmpty() ? localName(key, field, origin) : null;
    if (local != null) {
      targets.put(origin.qualify(local), origin);
    }
    return targets;
  }

  /** Keys in the order to apply them, so that {@code T[1]} replaces what {@code T[i]} gave it. */
  public static List<String> widestFirst(Set<String> keys) {
    Comparator<String> byWidth =
        Comparator.comparing(key -> key.indexOf('[') < 0 ? 0 : Names.isFlat(key) ? 2 : 1);
    return keys.stream().sorted(byWidth.thenComparing(Names.ORDER)).toList();
  }

  private static List<String> membersWithin(
      Origin origin, String name, Function<String, List<String>> arrays) {
    String prefix = origin.qualify("");
    return arrays.apply(Names.family(name)).stream()
        .filter(member -> member.startsWith(prefix) && member.indexOf('[', prefix.length()) > 0)
        .toList();
  }

  private static boolean isUnbound(Syntax index, Origin origin) {
    return index instanceof Name name
        && name.isPlain()
        && !origin.indices().containsKey(name.text())
        && !origin.sizes().containsKey(name.text());
  }

  private static Origin bind(List<Syntax> indices, String member, Origin origin) {
    int[] values = Names.indices(member);
    Origin bound = origin;
    for (int i = 0; i < Math.min(values.length, indices.size()); i++) {
      if (isUnbound(indices.get(i), bound)) {
        bound = bound.with(((Name) indices.get(i)).text(), values[i]);
      }
    }
    return bound;
  }

  private Name name(String text, String field, Origin origin) {
    if (parse(text, field, origin) instanceof Name name) {
      return name;
    }
    throw new SyntaxError(1, Names.whyNot(text));
  }

  private Syntax expand(String text, String field, Origin origin) {
    return expander.expand(parse(text, field, origin), origin);
  }

  private Syntax parse(String text, String field, Origin origin) {
    return origin.indices().isEmpty() && origin.component().isEmpty()
        ? Parser.expression(text, field, limits)
        : shared.computeIfAbsent(text, unused -> Parser.expression(text, field, limits));
  }

  private <T> @Nullable T attempt(String field, Origin origin, Supplier<T> reading) {
    try {
      return reading.get();
    } catch (SyntaxError error) {
      note(field, origin, error);
      return null;
    }
  }

  private void note(String field, Origin origin, SyntaxError error) {
    mistakes++;
    if (!faults.isFull() && faulty.add(new Place(field, error.column))) {
      faults.add(field, origin.annotate(error.description()));
    }
  }
}
