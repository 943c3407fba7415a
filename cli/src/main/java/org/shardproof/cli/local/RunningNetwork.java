package org.shardproof.cli.local;

/** A local network whose server is running as process {@code pid}. */
public record RunningNetwork(NetworkSettings settings, Pace pace, long pid) {}
