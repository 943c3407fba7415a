package org.shardproof.client.files;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.check.CheckRecord;
import org.shardproof.client.objects.check.LastChecks;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.core.tree.ObjectRecord;

/** Works out each file's last checks from those of the objects that have its bytes. It passes over links. */
public final class FileChecks implements ObjectVisitor {
    public interface Listener {
        /** {@code last} is null if nothing is stored for the file. */
        void file(StoredFile file, @Nullable LastChecks last);
    }

    private final CheckRecord record;
    private final Listener listener;
    private final Consumer<TooFewShardsException> unreadable;
    private @Nullable LastChecks last;

    public FileChecks(CheckRecord record, Listener listener, Consumer<TooFewShardsException> unreadable) {
        this.record = record;
        this.listener = listener;
        this.unreadable = unreadable;
    }

    @Override
    public void data(ObjectRecord object) {
        last = last == null ? record.of(object) : last.and(record.of(object));
    }

    @Override
    public void file(StoredFile file) {
        if (file.linkTarget().isEmpty()) {
            listener.file(file, last);
        }
        last = null;
    }

    @Override
    public void unreadable(TooFewShardsException cause) {
        last = null;
        unreadable.accept(cause);
    }
}
