package dev.saltus.engine.language;

import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The names of a flat model, such as {@code level}, {@code T[3]} and {@code tank[2].level}. */
public final class Names {
  /** Alphabetical, but with {@code k[2]} before {@code k[10]}. */
  public static final Comparator<String> ORDER = Names::compare;

  private static final String WORD = "[\\p{L}_][\\p{L}\\p{Nd}_]*+";
  private static final String INDEX = "(?:0|-?[1-9]\\d{0,8}+)";
  private static final String PART = WORD + "(?:\\[" + INDEX + "(?:," + INDEX + "){0,15}+])?+";
  private static final Pattern FLAT = Pattern.compile(PART + "(?:\\." + PART + "){0,63}+");
  private static final Pattern INDICES = Pattern.compile("\\[[^\\[\\]]*+]");

  private Names() {}

  /** Whether a text is a single word that can stand as a name. */
  public static boolean isWord(String text) {
    return isFlat(text) && text.indexOf('.') < 0 && text.indexOf('[') < 0;
  }

  /** Whether a text is a word, a member of an array, or a name in a component. */
  public static boolean isFlat(String text) {
    return FLAT.matcher(text).matches() && !Parser.KEYWORDS.contains(text);
  }

  public static String whyNot(String text) {
    return text.isEmpty()
        ? "a name is required"
        : Words.quote(text)
            + " cannot be a name: use letters, digits and '_', start with a letter, and avoid 'and', 'or' and 'not'";
  }

  /** A name without its indices, which stands for all the members of its array. */
  public static String family(String name) {
    return name.indexOf('[') < 0 ? name : INDICES.matcher(name).replaceAll("");
  }

  /** The members of each array among some names, in the order of those. */
  public static Map<String, List<String>> families(Collection<String> names) {
    Map<String, List<String>> families = new HashMap<>();
    for (String name : names) {
      if (name.indexOf('[') >= 0) {
        families.computeIfAbsent(family(name), unused -> new ArrayList<>()).add(name);
      }
    }
    return families;
  }

  /** The known names that a name stands for: itself, or the members of its array. */
  public static List<String> select(String name, Collection<String> known) {
    List<String> members =
        known.contains(name)
            ? List.of()
            : known.stream().filter(other -> family(other).equals(name)).toList();
    return members.isEmpty() ? List.of(name) : members;
  }

  /** A map in which an array's entry is that of each member that has none of its own. */
  public static <V> Map<String, V> spread(Map<String, V> given, Collection<String> known) {
    Map<String, List<String>> families = given.isEmpty() ? Map.of() : families(known);
    Map<String, V> spread = new LinkedHashMap<>();
    given.forEach(
        (name, value) ->
            families
                .getOrDefault(name, List.of(name))
                .forEach(member -> spread.put(member, given.getOrDefault(member, value))));
    return spread;
  }

  public static String member(String array, int... indices) {
    return Arrays.stream(indices)
        .mapToObj(Integer::toString)
        .collect(Collectors.joining(",", array + "[", "]"));
  }

  /** All the indices in a flat name, from left to right. */
  static int[] indices(String name) {
    return INDICES
        .matcher(name)
        .results()
        .flatMap(
            found -> Arrays.stream(name.substring(found.start() + 1, found.end() - 1).split(",")))
        .mapToInt(Integer::parseInt)
        .toArray();
  }

  /** The name of a state or a signal with which a task remembers the past of its n-th delay. */
  public static String memory(int delay, String part) {
    return "delay(" + delay + ")." + part;
  }

  /** Whether a name is of a {@link #memory}, which results leave out. */
  public static boolean isMemory(String name) {
    return name.startsWith("delay(");
  }

  /** The name of the algebraic variable that holds a state's rate. */
  public static String rateOf(String state) {
    return "der(" + state + ")";
  }

  private static int compare(String a, String b) {
    boolean inBrackets = false;
    for (int i = 0; i < Math.min(a.length(), b.length()); i++) {
      char own = a.charAt(i);
      if (own != b.charAt(i)) {
        int byLength = inBrackets ? digitsFrom(a, i) - digitsFrom(b, i) : 0;
        return byLength != 0 ? byLength : own - b.charAt(i);
      }
      inBrackets = own == '[' || (inBrackets && own != ']');
    }
    return a.length() - b.length();
  }

  private static int digitsFrom(String text, int start) {
    int end = start;
    while (end < text.length() && Character.isDigit(text.charAt(end))) {
      end++;
    }
    return end - start;
  }
}
