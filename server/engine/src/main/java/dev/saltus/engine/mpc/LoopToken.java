package dev.saltus.engine.mpc;

import dev.saltus.engine.loop.WarmStartFormat;
import dev.saltus.engine.loop.WarmStartFormat.Unusable;
import dev.saltus.engine.mpc.Controller.Design;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The bytes that a client hands from one sample to the next: a {@link LoopMemory}, and then a
 * {@link WarmStart} if there is a plan. Either can be of use without the other.
 */
final class LoopToken {
  private static final int FORMAT = 0x5753_0002;

  /** That of the first release, which holds a warm start alone. */
  private static final int PLAN_ONLY = 0x5753_0001;

  /** What left a token. Tokens hold its place in this list. */
  enum Source {
    SAMPLE,
    /** A request without a sample, which may only have rehearsed the first one. */
    OPENING,
    OPENING_CUT_SHORT
  }

  /** Why its plan is not used, or nothing. */
  String coldStart = "";

  private final Design design;
  private final boolean isEmpty;
  private Source source = Source.SAMPLE;
  private @Nullable LoopMemory memory;
  private WarmStartFormat.@Nullable Reader plan;
  private double[] planNumbers = {};

  LoopToken(byte[] bytes, Design design) {
    this.design = design;
    isEmpty = bytes.length == 0;
    try {
      if (WarmStartFormat.hasFormat(bytes, PLAN_ONLY)) {
        keepPlan(new WarmStartFormat.Reader(bytes, PLAN_ONLY, WarmStart.fingerprint(design)));
      } else if (!isEmpty) {
        read(new WarmStartFormat.Reader(bytes, FORMAT, LoopMemory.fingerprint(design.problem())));
      }
    } catch (Unusable unusable) {
      refuse(unusable);
    }
  }

  private void read(WarmStartFormat.Reader in) throws Unusable {
    source = Source.values()[in.count(0, Source.values().length - 1)];
    memory = LoopMemory.read(in, design.problem());
    if (in.number() != WarmStart.fingerprint(design)) {
      throw Unusable.foreign();
    }
    if (in.remaining() > 0) {
      keepPlan(in);
    }
  }

  private void keepPlan(WarmStartFormat.Reader in) {
    plan = in;
    planNumbers = in.rest();
  }

  private void refuse(Unusable unusable) {
    coldStart = "The warm start was not used, since " + unusable.getMessage() + ".";
  }

  /** See {@link LoopMemory#complete}. */
  Sample complete(Sample sample) {
    return memory == null ? sample : memory.complete(sample);
  }

  /** Its plan for one that starts at some time, if that can be used. Ask once. */
  @Nullable WarmStart warmStart(double time) {
    try {
      return plan == null ? null : new WarmStart(plan, design, time);
    } catch (Unusable unusable) {
      refuse(unusable);
      planNumbers = new double[0];
      return null;
    }
  }

  /**
   * Whether a sample at some time has yet to get the solve of a first one.
   *
   * @param isAsRehearsed whether it is the task's own start
   */
  boolean leavesFirstSolve(double time, boolean isAsRehearsed) {
    boolean rehearsed = source != Source.SAMPLE && memory != null && memory.time == time;
    return isEmpty || (rehearsed && (source == Source.OPENING_CUT_SHORT || !isAsRehearsed));
  }

  /**
   * The token for the next sample.
   *
   * @param newPlan packs its warm start; null to hand this one's on
   */
  byte[] next(
      Source from, LoopMemory remembered, @Nullable Consumer<WarmStartFormat.Writer> newPlan) {
    WarmStartFormat.Writer out =
        new WarmStartFormat.Writer().add(List.of(Source.values()).indexOf(from));
    remembered.write(out);
    out.add(WarmStart.fingerprint(design));
    if (newPlan == null) {
      out.add(planNumbers);
    } else {
      newPlan.accept(out);
    }
    return out.toBytes(FORMAT, LoopMemory.fingerprint(design.problem()));
  }
}
