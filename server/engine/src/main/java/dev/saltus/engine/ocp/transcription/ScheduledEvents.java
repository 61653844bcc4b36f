package dev.saltus.engine.ocp.transcription;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.linalg.Dense;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.sequence.WarpedGrid;
import dev.saltus.engine.staged.Stage;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram.Order;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Relaxes the guards of events. Each event of a schedule fires in full, at a node of a {@link
 * WarpedGrid} whose time the optimiser decides. It pays for the square of its distance from its
 * guard then, and for any depth beyond a guard. So a guard is felt from afar, and the program is
 * smooth, which it is not where an event passes a step of an input.
 */
public final class ScheduledEvents implements Junctions {
  /** A span may grow or shrink by this factor before the events get other nodes. */
  private static final double MOST_STRETCH = 3;

  public final Transcription transcription;
  public final WarpedGrid grid;

  private final Columns columns;

  /** By the plant's event: the price of the square of its guard's depth. */
  private final double[] prices;

  /** By interval: the depth at which the event at its end is to fire, and that of the last pass. */
  private final double[] aims;

  private final double[] depths;

  public ScheduledEvents(ControlProblem problem, WarpedGrid grid) {
    this.grid = grid;
    transcription = Transcription.of(problem, Variant.relaxed(grid.spans()));
    columns = transcription.columns;
    prices = new double[problem.plant().events().size()];
    aims = new double[problem.grid().intervals()];
    depths = new double[aims.length];
  }

  /** Takes effect once the stages are bounded again. */
  public void setPrice(int event, double price) {
    prices[event] = price;
  }

  /**
   * Aims each event that falls short of its guard in an answer twice as far beyond it. The next
   * answer then passes the guard, so that the model itself fires the event.
   */
  public void aimBeyond(Shooting answer) {
    answer.forEachInterval(
        (interval, stage, model) -> aims[interval] = Math.max(0, -2 * depths[interval]));
  }

  /** The spans that an opening stage holds. */
  public double[] spans(double[] opening) {
    return Arrays.copyOfRange(opening, place(0), opening.length);
  }

  private int place(int span) {
    return columns.opening.length - grid.spans() + span;
  }

  /** The opening stage makes the spans add up to the whole. */
  @Override
  public int rows(int stage) {
    return stage == 0 && grid.spans() > 0 ? 1 : 0;
  }

  @Override
  public void bound(int stage, Stage bounds) {
    for (int span = 0; span < grid.spans() && stage == 0; span++) {
      double own = grid.straightSpan(span);
      double least = own / MOST_STRETCH;
      double greatest = own == 0 ? 1 : Math.max(own, grid.firstSpan(span)) * MOST_STRETCH;
      bounds.bound(place(span), least, greatest);
      bounds.bound(bounds.size, 1, 1);
      bounds.rowQuantity[0] = transcription.system.outputs().size();
    }
    if (stage > 0 && stage <= transcription.entries.length) {
      for (int span = 0; span < grid.spans(); span++) {
        bounds.linear[columns.firstSpan + span] =
            !transcription.readsTime && span != grid.spanOf(stage - 1);
      }
      for (Transcription.Entry entry : transcription.entries[stage - 1]) {
        int event = transcription.formulation.guardOutputs.indexOf(entry.row().output());
        if (event >= 0 && entry.row().source() == null) {
          bounds.price[bounds.size + entry.position()] = 0;
          bounds.squarePrice[bounds.size + entry.position()] = prices[event];
        }
      }
    }
  }

  @Override
  public void guess(int stage, double[] z) {
    for (int span = 0; span < grid.spans() && stage == 0; span++) {
      z[place(span)] = grid.firstSpan(span);
    }
  }

  @Override
  public void open(double[] z, StageModel model) {
    if (rows(0) > 0) {
      model.rows[0] = Arrays.stream(spans(z)).sum();
      Arrays.fill(model.rowJacobian, place(0), z.length, 1);
    }
  }

  @Override
  public double position(int node, double[] z, double[] slopes) {
    return grid.position(node, z, columns.firstSpan, slopes);
  }

  @Override
  public Pass passOn(Flow flow, IntervalStart start) {
    return new FiringPass(flow);
  }

  private final class FiringPass implements Pass {
    private final Flow flow;
    private final double[] outputs = new double[transcription.system.outputs().size()];
    private final double[] tangents = new double[outputs.length * columns.size];

    private @Nullable StageModel model;
    private Order order = Order.VALUES;
    private int interval;

    FiringPass(Flow flow) {
      this.flow = flow;
    }

    @Override
    public void begin(
        int interval, double[] z, Order order, boolean looksInside, StageModel model) {
      this.interval = interval;
      this.order = order;
      this.model = model;
    }

    @Override
    public void advance(double end, double[] seeds, FlowListener listener) {
      flow.advance(end, seeds, listener);
    }

    @Override
    public void end() {
      int event = grid.eventAt(interval + 1);
      if (event == WarpedGrid.NONE || flow.stop().isPresent()) {
        return;
      }
      StageModel own = Objects.requireNonNull(model);
      int output = transcription.formulation.guardOutputs.get(event);
      if (order == Order.VALUES) {
        flow.outputs(outputs);
      } else {
        flow.outputs(outputs, tangents);
      }
      depths[interval] = flow.requireFinite(outputs, output);
      double miss = depths[interval] - aims[interval];
      int row = output * columns.size;
      own.cost += prices[event] * miss * miss;
      if (order != Order.VALUES) {
        Dense.addScaled(2 * prices[event] * miss, tangents, row, own.gradient, columns.size);
      }
      if (order == Order.CURVATURE) {
        Dense.addOuterProduct(2 * prices[event], tangents, row, own.hessian, columns.size);
      }
      flow.fire(event);
    }
  }
}
