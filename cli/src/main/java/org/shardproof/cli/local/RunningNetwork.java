package org.shardproof.cli.local;

import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.home.Pace;

/** A local network whose server is running as process {@code pid}. */
public record RunningNetwork(NetworkSettings settings, Pace pace, long pid) {}
