package dev.saltus.engine.language;

import dev.saltus.engine.language.Syntax.Call;
import dev.saltus.engine.language.Syntax.Chain;
import dev.saltus.engine.language.Syntax.Listing;
import dev.saltus.engine.language.Syntax.Literal;
import dev.saltus.engine.language.Syntax.Name;
import dev.saltus.engine.language.Syntax.Part;
import dev.saltus.engine.language.Syntax.Prefix;
import dev.saltus.engine.language.Syntax.Range;
import dev.saltus.engine.language.Syntax.Reduction;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Rewrites an expression for one member of an array in one component: names become flat, sums are
 * written out, and conditions on indices are settled. It throws a {@link SyntaxError}.
 */
final class Expander {
  /** All of a model's expansions together may visit this many times its limit of graph nodes. */
  private static final int VISITS_PER_NODE = 20;

  private final Limits limits;
  private long visits;
  private int terms;

  Expander(Limits limits) {
    this.limits = limits;
  }

  Syntax expand(Syntax syntax, Origin origin) {
    terms = 0;
    return visit(syntax, origin);
  }

  /** An origin for each combination of the ranges' values, the last range running fastest. */
  List<Origin> members(List<Range> ranges, Origin origin) {
    List<Origin> members = List.of(origin);
    for (Range range : ranges) {
      List<Origin> longer = new ArrayList<>();
      for (Origin member : members) {
        int first = whole(range.first(), member, "the end of a range");
        int last = whole(range.last(), member, "the end of a range");
        long count = Math.max(0, last - (long) first + 1);
        limits.checkExpansion(longer.size() + count);
        count(count * (1 + member.indices().size()));
        for (int i = 0; i < count; i++) {
          longer.add(member.with(range.variable(), first + i));
        }
      }
      members = longer;
    }
    return members;
  }

  /** A name with its indices worked out, but without the component's name before it. */
  String localName(Name name, Origin origin) {
    List<String> parts = new ArrayList<>();
    for (Part part : name.parts()) {
      int[] indices = part.indices().stream().mapToInt(i -> whole(i, origin, "an index")).toArray();
      parts.add(indices.length == 0 ? part.word() : Names.member(part.word(), indices));
    }
    return String.join(".", parts);
  }

  int whole(Syntax syntax, Origin origin, String what) {
    int outerTerms = terms;
    double value = IndexArithmetic.valueOf(visit(syntax, origin));
    terms = outerTerms;
    if (Double.isNaN(value)) {
      throw new SyntaxError(
          syntax.column(),
          what + " can use only whole numbers, 'sizes' and the variables of ranges");
    }
    if (value != Math.rint(value) || Math.abs(value) >= 1e9) {
      throw new SyntaxError(
          syntax.column(),
          what + " must be a whole number of up to nine digits, but is " + Words.number(value));
    }
    return (int) value;
  }

  private void count(long more) {
    visits += more;
    limits.checkExpansion(visits / VISITS_PER_NODE);
    Budget.stopIfInterrupted();
  }

  private Syntax visit(Syntax syntax, Origin origin) {
    count(1);
    if (syntax instanceof Name name) {
      return name(name, origin);
    }
    if (syntax instanceof Prefix prefix) {
      return new Prefix(prefix.operator(), visit(prefix.operand(), origin), prefix.column());
    }
    if (syntax instanceof Chain chain) {
      return chain(chain, origin);
    }
    if (syntax instanceof Call call) {
      return call(call, origin);
    }
    if (syntax instanceof Listing listing) {
      return new Listing(visitAll(listing.operands(), origin), listing.column());
    }
    return syntax instanceof Reduction reduction ? reduction(reduction, origin) : syntax;
  }

  private List<Syntax> visitAll(List<Syntax> operands, Origin origin) {
    List<Syntax> expanded = new ArrayList<>(operands.size());
    for (Syntax operand : operands) {
      expanded.add(visit(operand, origin));
    }
    return expanded;
  }

  private Syntax name(Name name, Origin origin) {
    if (name.isPlain()) {
      Integer number = origin.indices().getOrDefault(name.text(), origin.sizes().get(name.text()));
      if (number != null) {
        return new Literal(number, name.column());
      }
      if (name.text().equals("t") || name.text().equals("pi")) {
        return name;
      }
    }
    limits.checkGraphNodes(++terms);
    return new Name(origin.qualify(localName(name, origin)), name.column());
  }

  /** What follows a settled {@code and} or {@code or} is not read, so it may be out of range. */
  private Syntax chain(Chain chain, Origin origin) {
    String operator = chain.operators().get(0);
    boolean junction = operator.equals("and") || operator.equals("or");
    List<Syntax> operands = new ArrayList<>(chain.operands().size());
    for (Syntax written : chain.operands()) {
      Syntax operand = visit(written, origin);
      double value = junction ? IndexArithmetic.valueOf(operand) : Double.NaN;
      if (!Double.isNaN(value) && (value != 0) == operator.equals("or")) {
        return new Literal(value != 0 ? 1 : 0, chain.column());
      }
      operands.add(operand);
    }
    return new Chain(operands, chain.operators());
  }

  private Syntax call(Call call, Origin origin) {
    Name function = call.function();
    List<Syntax> operands = call.operands();
    if (function.isPlain() && function.text().equals("if") && operands.size() == 3) {
      Syntax condition = visit(operands.get(0), origin);
      double truth = IndexArithmetic.valueOf(condition);
      return Double.isNaN(truth)
          ? new Call(
              function,
              List.of(condition, visit(operands.get(1), origin), visit(operands.get(2), origin)))
          : visit(operands.get(truth != 0 ? 1 : 2), origin);
    }
    String local = localName(function, origin);
    String flat = Translator.FUNCTIONS.contains(local) ? local : origin.qualify(local);
    return new Call(new Name(flat, function.column()), visitAll(operands, origin));
  }

  private Syntax reduction(Reduction reduction, Origin origin) {
    List<Syntax> found = new ArrayList<>();
    for (Origin member : members(reduction.ranges(), origin)) {
      limits.checkExpansion(++terms);
      found.add(visit(reduction.term(), member));
    }
    boolean isSum = reduction.function().equals("sum");
    if (found.isEmpty() && !isSum) {
      throw new SyntaxError(
          reduction.column(), "the range is empty, so it has no '" + reduction.function() + "'");
    }
    if (found.size() <= 1) {
      return found.isEmpty() ? new Literal(0, reduction.column()) : found.get(0);
    }
    return isSum
        ? new Chain(found, Collections.nCopies(found.size() - 1, "+"))
        : new Call(new Name(reduction.function(), reduction.column()), found);
  }
}
