package org.shardproof.web.blobber;

import jakarta.ws.rs.FormParam;
import org.shardproof.web.route.MultipartForm;

/** A form that only names an upload session, which the protocol calls a connection. */
public record SessionForm(@FormParam("connection_id") String sessionId) implements MultipartForm {}
