package dev.saltus.cli.report;

import dev.saltus.internal.Outlines;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Two expressions joined by one comparison. */
record Relation(String left, String comparison, String right) {
  private static final Pattern JOINT = Pattern.compile("[<>=!]=|[<>]|\\b(?:and|or)\\b");

  /** Each comparison outside brackets, so two for a chain such as {@code 20 <= T <= 22}. */
  static List<Relation> parse(String text) {
    List<String> sides = new ArrayList<>();
    List<String> joints = new ArrayList<>();
    int from = 0;
    for (Matcher joint = JOINT.matcher(text); joint.find(); ) {
      String side = text.substring(from, joint.start());
      if (side.chars().map(c -> c == '(' ? 1 : c == ')' ? -1 : 0).sum() == 0) {
        sides.add(side.strip());
        joints.add(joint.group());
        from = joint.end();
      }
    }
    sides.add(text.substring(from).strip());
    List<Relation> relations = new ArrayList<>();
    for (int i = 0; i < joints.size(); i++) {
      if (!Character.isLetter(joints.get(i).charAt(0))) {
        relations.add(new Relation(sides.get(i), joints.get(i), sides.get(i + 1)));
      }
    }
    return relations;
  }

  /** The other side, if one is just this name. */
  Optional<String> opposite(String name) {
    return is(left, name)
        ? Optional.of(right)
        : is(right, name) ? Optional.of(left) : Optional.empty();
  }

  private static boolean is(String side, String name) {
    return side.equals(name) || side.equals(Outlines.family(name));
  }

  /** With the names of arrays in place of their members, for a constraint on each of those. */
  Relation ofArrays() {
    return new Relation(Outlines.family(left), comparison, Outlines.family(right));
  }

  /** An expression that is zero where the two sides meet. */
  String difference() {
    return "(" + left + ") - (" + right + ")";
  }

  @Override
  public String toString() {
    return left + " " + comparison + " " + right;
  }
}
