package org.shardproof.core.auth;

import java.util.List;

/** The HTTP header names of the protocol. */
public final class Headers {
    public static final String CLIENT_ID = "X-App-Client-ID";
    public static final String CLIENT_KEY = "X-App-Client-Key";
    public static final String BARE_SIGNATURE = "X-App-Client-Signature";
    public static final String BARE_SIGNATURE_V2 = "X-App-Client-Signature-V2";
    public static final String REQUEST_HASH = "X-App-Request-Hash";
    public static final String ERROR_CODE = "X-App-Error-Code";

    public static final String TIME = "X-Shardproof-Time";
    public static final String NONCE = "X-Shardproof-Nonce";
    public static final String PARAMETERS = "X-Shardproof-Parameters";
    public static final String SIGNATURE = "X-Shardproof-Signature";

    /** The id of the ledger that a request is meant for. Any other ledger refuses it. */
    public static final String LEDGER = "X-Shardproof-Ledger";

    /** {@code OFFSET+LENGTH} of the shard's bytes in an upload's form, so that they need not be searched for its boundary. */
    public static final String SHARD_SPAN = "X-Shardproof-Shard-Span";

    public static final String PATH = "X-Path";
    public static final String PATH_HASH = "X-Path-Hash";
    public static final String BLOCK_NUM = "X-Block-Num";
    public static final String NUM_BLOCKS = "X-Num-Blocks";
    public static final String VERIFY_DOWNLOAD = "X-Verify-Download";
    public static final String VALIDATION_ROOT = "X-Validation-Root";
    public static final String MODE = "X-Mode";
    public static final String AUTH_TOKEN = "X-Auth-Token";
    public static final String CONNECTION_ID = "X-Connection-ID";
    public static final String READ_MARKER = "X-Read-Marker";

    /** Headers that are the parameters of a download or its payment, and so are signed like those of a query or form. */
    public static final List<String> DOWNLOAD_PARAMETERS = List.of(
            PATH,
            PATH_HASH,
            BLOCK_NUM,
            NUM_BLOCKS,
            VERIFY_DOWNLOAD,
            VALIDATION_ROOT,
            MODE,
            AUTH_TOKEN,
            CONNECTION_ID,
            READ_MARKER);

    private Headers() {}
}
