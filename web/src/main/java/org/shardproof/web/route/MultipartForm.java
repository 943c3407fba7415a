package org.shardproof.web.route;

import jakarta.ws.rs.FormParam;

/** A record that a resource method takes as its body, and whose components are the {@link FormParam}s of a multipart form. */
public interface MultipartForm {
    /** The file part with a shard's bytes. */
    String SHARD = "uploadFile";

    String THUMBNAIL = "uploadThumbnailFile";
}
