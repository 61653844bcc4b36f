package dev.saltus.engine.hybrid.field;

import dev.saltus.engine.model.Surface;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * The surfaces that the state slides on. Each <i>member</i> leads its twins: other surfaces that
 * coincide with it, and so change sides with it.
 */
public final class SlidingSurfaces {
  private static final int NONE = -1;

  private final SwitchingSurfaces surfaces;

  /** For each surface: the member that it slides with, or -1. */
  private final int[] leader;

  /**
   * For each surface that slides: 1 if its upper side is its leader's, -1 if not, 0 if it follows.
   */
  private final double[] orientation;

  private final double[] offsets;
  private final double[] followerDistances;
  private final int[] members;
  private int count;

  SlidingSurfaces(SwitchingSurfaces surfaces) {
    this.surfaces = surfaces;
    this.leader = new int[surfaces.count];
    this.orientation = new double[surfaces.count];
    this.offsets = new double[surfaces.count];
    this.followerDistances = new double[surfaces.count];
    this.members = new int[surfaces.count];
    clear();
  }

  public void clear() {
    Arrays.fill(leader, NONE);
    count = 0;
  }

  public int count() {
    return count;
  }

  public int member(int index) {
    return members[index];
  }

  public int indexOf(int member) {
    int index = 0;
    while (members[index] != member) {
      index++;
    }
    return index;
  }

  public boolean includes(int k) {
    return leader[k] != NONE;
  }

  public boolean leads(int k) {
    return leader[k] == k;
  }

  /** How far from a member its branches are taken. */
  double offset(int member) {
    return offsets[member];
  }

  /** Starts to slide on a surface, and on those to which the orientations give 1 or -1. */
  public void join(int k, double[] orientations, double offset, boolean equalitiesHold) {
    for (int j = 0; j < leader.length; j++) {
      if (orientations[j] != 0) {
        leader[j] = k;
        boolean marked = equalitiesHold && surfaces.specs.get(j).hasEquality();
        orientation[j] = orientations[j] * (marked ? Surface.WHILE_ON_IT : 1);
      }
    }
    offsets[k] = offset;
    followerDistances[k] = 0;
    members[count++] = k;
    setSide(k, -1);
  }

  /**
   * Adds one of a member's {@link DependentSurfaces}, whose side can be told at some distance from
   * it.
   */
  public void addFollower(int member, int follower, double distance) {
    leader[follower] = member;
    orientation[follower] = 0;
    followerDistances[member] = distance;
    surfaces.setSide(follower, 0);
  }

  /** How far from a member the sides of its followers can be told, or 0 if it has none. */
  double followerDistance(int member) {
    return followerDistances[member];
  }

  boolean hasFollowers() {
    for (int a = 0; a < count; a++) {
      if (followerDistances[members[a]] > 0) {
        return true;
      }
    }
    return false;
  }

  boolean follows(int k) {
    return includes(k) && orientation[k] == 0;
  }

  /** Stops sliding on a member, and puts it and its twins on a side. */
  public void leave(int member, double side) {
    for (int j = 0; j < leader.length; j++) {
      if (leader[j] == member) {
        surfaces.setSide(j, side * Math.signum(orientation[j]) + 0.0);
        leader[j] = NONE;
      }
    }
    int index = indexOf(member);
    count--;
    System.arraycopy(members, index + 1, members, index, count - index);
  }

  /** Puts every member on a side. Between evaluations they stand on the lower one. */
  public void setSides(double side) {
    for (int a = 0; a < count; a++) {
      setSide(members[a], side);
    }
  }

  void setSide(int member, double side) {
    for (int j = 0; j < leader.length; j++) {
      if (leader[j] == member) {
        surfaces.setSide(j, side * orientation[j] + 0.0);
      }
    }
  }

  /** An action that makes this or another instance hold what this one holds now. */
  public Consumer<SlidingSurfaces> snapshot() {
    SlidingSurfaces saved = new SlidingSurfaces(surfaces);
    saved.copyFrom(this);
    return other -> other.copyFrom(saved);
  }

  private void copyFrom(SlidingSurfaces other) {
    count = other.count;
    System.arraycopy(other.members, 0, members, 0, count);
    System.arraycopy(other.leader, 0, leader, 0, leader.length);
    System.arraycopy(other.orientation, 0, orientation, 0, leader.length);
    System.arraycopy(other.offsets, 0, offsets, 0, leader.length);
    System.arraycopy(other.followerDistances, 0, followerDistances, 0, leader.length);
  }
}
