package org.shardproof.web;

import jakarta.ws.rs.ApplicationPath;
import jakarta.ws.rs.core.Application;

/** Each node's routes lie below {@code /nodes/NAME}. */
@ApplicationPath("/")
public class Api extends Application {}
