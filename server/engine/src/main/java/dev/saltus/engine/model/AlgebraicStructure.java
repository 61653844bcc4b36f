package dev.saltus.engine.model;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Checks that each algebraic variable can be given an equation of its own (a bipartite matching).
 */
final class AlgebraicStructure {
  private AlgebraicStructure() {}

  static void check(ModelSpec model, List<Node> residuals, Faults faults) {
    if (!faults.isEmpty()) {
      return;
    }
    int first = Plant.FIRST_STATE_SLOT + model.states().size();
    List<BitSet> reads =
        residuals.stream().map(node -> node.slots().get(first, first + residuals.size())).toList();
    int[] equationOf = new int[residuals.size()];
    Arrays.fill(equationOf, -1);
    for (int equation = 0; equation < residuals.size(); equation++) {
      assign(equation, reads, equationOf, new BitSet());
    }
    for (int variable = 0; variable < equationOf.length; variable++) {
      if (equationOf[variable] < 0) {
        faults.add(
            model
                .algebraics()
                .get(variable)
                .origin()
                .field(model.algebraics().get(variable).isRate() ? "derivative" : "equation"),
            "the algebraic equations are singular: none is left to fix "
                + Words.quote(model.algebraics().get(variable).name())
                + ". Only index 1 is supported; differentiate a constraint on states until it holds the variable");
      }
    }
  }

  private static boolean assign(int equation, List<BitSet> reads, int[] equationOf, BitSet tried) {
    BitSet variables = reads.get(equation);
    for (int v = variables.nextSetBit(0); v >= 0; v = variables.nextSetBit(v + 1)) {
      if (!tried.get(v)) {
        tried.set(v);
        if (equationOf[v] < 0 || assign(equationOf[v], reads, equationOf, tried)) {
          equationOf[v] = equation;
          return true;
        }
      }
    }
    return false;
  }
}
