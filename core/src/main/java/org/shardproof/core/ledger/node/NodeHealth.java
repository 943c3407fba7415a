package org.shardproof.core.ledger.node;

import org.shardproof.core.ledger.Role;

/** A hosted node's own report of its health. {@code problem} is empty while it is up, and {@code time} is its clock in Unix milliseconds. */
public record NodeHealth(String name, Role role, boolean up, String problem, String kernel, long time) {}
