package org.shardproof.client.files.restore;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.StoredFile;
import org.shardproof.client.files.local.FileStatus;

/** Where a stored file goes. {@code existing} is what it may replace, and nothing else may be. */
record Spot(StoredFile file, Path local, @Nullable FileStatus existing) {}
