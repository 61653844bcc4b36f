package dev.saltus.engine.qp;

import dev.saltus.engine.staged.Iterate;
import dev.saltus.engine.staged.Multipliers;
import dev.saltus.engine.staged.Scales;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The finite bounds of a quadratic subproblem, as one flat list of scaled functions c that should
 * be at most zero. Each is the same convex penalty, given by its multiplier: {@code least} where c
 * is negative, {@code most + stiffness * c} where it is positive, and between them where it is
 * zero. That covers inequalities, equalities, and hard, elastic and soft ones alike.
 */
public final class Sides {
  /** The price of a bound that is never broken. */
  private static final double HARD = 1e20;

  /** The sides of stage k are those from {@code first[k]} up to {@code first[k + 1]}. */
  public final int[] first;

  public int count;

  /** Which of its stage's bounds a side belongs to. */
  public final int[] index;

  /** c is {@code factor * (value - limit)}. */
  public final double[] factor;

  public final double[] limit;

  /** c where the step is zero. */
  public final double[] start;

  final double[] least;
  public final double[] most;
  final double[] stiffness;
  public final double[] multiplier;

  /** Whether the price is the solver's own penalty on a bound that has to hold. */
  public final boolean[] elastic;

  /** By side: its cone, if its c has a norm in it. */
  public final @Nullable Cone[] cone;

  final boolean hasCones;
  private final Cone[][] conesOf;

  private final StageLayout layout;

  Sides(StageLayout layout) {
    this.layout = layout;
    int capacity = 0;
    for (Stage stage : layout.stages) {
      capacity += 2 * stage.bounds();
    }
    first = new int[layout.count + 1];
    index = new int[capacity];
    factor = new double[capacity];
    limit = new double[capacity];
    start = new double[capacity];
    least = new double[capacity];
    most = new double[capacity];
    stiffness = new double[capacity];
    multiplier = new double[capacity];
    elastic = new boolean[capacity];
    cone = new Cone[capacity];
    conesOf = new Cone[layout.count][];
    for (int k = 0; k < layout.count; k++) {
      conesOf[k] = conesOf(layout.stages[k]);
    }
    hasCones = Arrays.stream(conesOf).anyMatch(own -> own.length > 0);
  }

  private static Cone[] conesOf(Stage stage) {
    List<Cone> cones = new ArrayList<>();
    for (int length : stage.tail) {
      if (length > 0) {
        cones.add(new Cone(length));
      }
    }
    return cones.toArray(new Cone[0]);
  }

  public int capacity() {
    return index.length;
  }

  /**
   * Lists the sides at a point.
   *
   * @param unit the amount of the objective that counts as 1
   * @param penalty the price of an elastic side
   */
  void gather(Iterate point, Scales scales, double unit, double penalty) {
    count = 0;
    for (int k = 0; k < layout.count; k++) {
      Stage stage = layout.stages[k];
      int cones = 0;
      for (int i = 0; i < stage.bounds(); i++) {
        double scale = scales.of[k][i];
        double inverse = scales.inverse[k][i];
        boolean soft = stage.isSoft(i);
        double price = soft ? stage.price[i] * scale / unit : stage.isInput(i) ? HARD : penalty;
        double square = soft ? 2 * stage.squarePrice[i] * scale * scale / unit : 0;
        Cone own = i >= stage.size && stage.tail[i - stage.size] > 0 ? conesOf[k][cones++] : null;
        if (price == 0 && square == 0) {
          continue;
        }
        int from = count;
        if (stage.lower[i] == stage.upper[i] && square == 0) {
          add(i, inverse, stage.upper[i], -price);
        } else {
          add(i, inverse, stage.upper[i], 0);
          add(i, -inverse, stage.lower[i], 0);
        }
        for (int s = from; s < count; s++) {
          start[s] = factor[s] * (point.value(k, i) - limit[s]);
          most[s] = price;
          stiffness[s] = square;
          elastic[s] = !soft && !stage.isInput(i);
          cone[s] = own;
          for (int t = 0; own != null && t < own.size; t++) {
            own.start[t] = conePart(point, k, s, t);
          }
        }
      }
      first[k + 1] = count;
    }
  }

  /** An entry of a cone's vector at a point. */
  double conePart(Iterate point, int k, int s, int entry) {
    double row = point.models[k].rows[index[s] - layout.stages[k].size + entry];
    return factor[s] * (entry == 0 ? row - limit[s] : row);
  }

  private void add(int bound, double scaling, double value, double leastMultiplier) {
    if (Double.isFinite(value)) {
      index[count] = bound;
      factor[count] = scaling;
      limit[count] = value;
      least[count++] = leastMultiplier;
    }
  }

  public boolean isEquality(int s) {
    return least[s] < 0;
  }

  /** By how much a side is broken where it has this value. */
  public double excess(int s, double c) {
    return c > 0 ? c : isEquality(s) ? -c : 0;
  }

  public void readMultipliers(Multipliers from, double unit) {
    for (int k = 0; k < layout.count; k++) {
      for (int s = first[k]; s < first[k + 1]; s++) {
        double given = from.bounds[k][index[s]];
        double value = given == 0 ? 0 : given / (unit * factor[s]);
        multiplier[s] =
            value < least[s] ? least[s] : value > most[s] && stiffness[s] == 0 ? most[s] : value;
        Cone own = cone[s];
        for (int t = 1; own != null && t < own.size; t++) {
          own.multiplier[t] = from.bounds[k][index[s] + t] / (unit * factor[s]);
        }
      }
    }
  }

  void writeMultipliers(Multipliers to, double unit) {
    StageLayout.clear(to.bounds);
    for (int k = 0; k < layout.count; k++) {
      for (int s = first[k]; s < first[k + 1]; s++) {
        to.bounds[k][index[s]] += multiplier[s] * unit * factor[s];
        Cone own = cone[s];
        for (int t = 1; own != null && t < own.size; t++) {
          to.bounds[k][index[s] + t] = own.multiplier[t] * unit * factor[s];
        }
      }
    }
  }
}
