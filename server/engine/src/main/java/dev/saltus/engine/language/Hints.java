package dev.saltus.engine.language;

import dev.saltus.engine.language.Syntax.Call;
import dev.saltus.engine.language.Syntax.Chain;
import dev.saltus.engine.language.Syntax.Literal;
import dev.saltus.engine.language.Syntax.Name;
import dev.saltus.engine.run.Words;
import java.util.Collection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Shows the spelling here of what other tools write differently. */
final class Hints {
  private static final String CHOICE = "write if(condition, a, b)";
  private static final Pattern THEN = Pattern.compile("\\b(then|else)\\b");
  private static final Pattern LIBRARY =
      Pattern.compile(
          "(np|numpy|jnp|math|Math|ca|cs|casadi|m|sp|scipy|torch|Modelica\\.Math)\\.(\\w+)");

  private Hints() {}

  /** What to add to a complaint about a token of a text; empty if there is nothing. */
  static String forToken(String token, String text) {
    String hint =
        switch (token) {
          case "=" -> "write '==' to compare";
          case "&", "&&" -> "write 'and'";
          case "|", "||" -> "write 'or'";
          case "!", "~" -> "write 'not'";
          case "~=", "<>" -> "write '!='";
          case "," -> "the decimal mark is '.'";
          case "?", "if" -> CHOICE;
          case ".*", "./", ".^" -> "write '" + token.substring(1) + "', and 'each' for an array";
          case "//" -> "write floor(a/b)";
          case "'" -> "write der(x) for the rate of x";
          case "mod" -> "write mod(a, b) or a % b";
          case "@" -> "write a product with a matrix as sum(j in 1..n, A[i,j]*x[j])";
          case ":", "..", "for" -> "write sum(i in 1..n, x[i]), or declare an array with 'each'";
          default -> THEN.matcher(text).find() ? CHOICE : "";
        };
    return hint.isEmpty() ? "" : "; " + hint;
  }

  /** Why a name means nothing, if it is another tool's. */
  static @Nullable String forName(String name) {
    String word = withoutLibrary(name);
    String spelling =
        switch (word) {
          case "pi", "PI" -> "pi";
          case "time" -> "t";
          case "true", "True" -> "1";
          case "false", "False" -> "0";
          default -> word.equalsIgnoreCase("e") && !word.equals(name) ? "exp(1)" : null;
        };
    return spelling == null ? null : "unknown name " + Words.quote(name) + "; write " + spelling;
  }

  /** Why a function means nothing. */
  static String forFunction(String name, Collection<String> known) {
    String word = withoutLibrary(name);
    String spelling =
        switch (word) {
          case "ln" -> "did you mean 'log'?";
          case "pow", "power" -> "write a^b";
          case "if_else", "ifelse", "where", "iif", "if2", "if3" -> CHOICE;
          case "heaviside", "step" -> "write if(x >= 0, 1, 0)";
          case "clip", "sat", "saturate", "limit" -> "write clamp(x, least, greatest)";
          case "fmod", "rem", "remainder" -> "write mod(a, b)";
          case "fabs", "fmin", "fmax" -> "write '" + word.substring(1) + "'";
          case "minimum", "maximum", "min2", "max2", "min3", "max3", "abs2", "abs3" ->
              "write '" + word.substring(0, 3) + "'";
          case "arcsin", "arccos", "arctan", "arctan2", "arcsinh", "arccosh", "arctanh" ->
              "write 'a" + word.substring(3) + "'";
          case "interp1", "interp1d", "interpolant", "lookup", "pwl" ->
              "write interp(x, [0, 1], [3, 4]), or declare one of the model's 'tables'";
          case "diff", "dot", "ddt" -> "write der(x) for the rate of x";
          default -> known.contains(word) ? "write '" + word + "'" : null;
        };
    return spelling == null
        ? Words.unknown("function", name, known)
        : "unknown function " + Words.quote(name) + "; " + spelling;
  }

  /** What was meant by calling a variable or an array, as in {@code u(t - 5)}. */
  static String forCalledVariable(Call call, boolean isArray) {
    String name = Words.brief(call.function().text());
    Syntax argument = call.operands().size() == 1 ? call.operands().get(0) : call;
    String hint;
    if (isTime(argument)) {
      hint = "write just " + name;
    } else if (argument instanceof Chain chain && isTime(chain.operands().get(0))) {
      Syntax lag = chain.operands().get(1);
      boolean simple = chain.operators().equals(List.of("-"));
      String time =
          simple && lag instanceof Literal number
              ? Words.number(number.value())
              : simple && lag instanceof Name other ? Words.brief(other.text()) : "time";
      hint = "for an earlier value write delay(" + name + ", " + time + ")";
    } else {
      hint = isArray ? "write " + name + "[i]" : "for a product write " + name + "*(...)";
    }
    return "'" + name + "' is not a function; " + hint;
  }

  private static boolean isTime(Syntax syntax) {
    return syntax instanceof Name name && name.text().equals("t");
  }

  private static String withoutLibrary(String name) {
    Matcher qualified = LIBRARY.matcher(name);
    return qualified.matches() ? qualified.group(2) : name;
  }
}
