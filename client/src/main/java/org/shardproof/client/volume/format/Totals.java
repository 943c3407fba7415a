package org.shardproof.client.volume.format;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/**
 * What lies below a directory, so that nothing has to be walked to tell. {@code depth} and {@code pathBytes} are upper bounds
 * for the paths from there on, since a removal does not lower them.
 */
public record Totals(long bytes, long files, long directories, int depth, int pathBytes) {
    public static final Totals NONE = new Totals(0, 0, 0, 0, 0);

    static Totals decode(Decoder in) {
        return new Totals(in.u64(), in.u64(), in.u64(), in.u32(), in.u32());
    }

    void encode(Encoder out) {
        out.i64(bytes).i64(files).i64(directories).u32(depth).u32(pathBytes);
    }

    public Totals plus(Bytes name, Entry child) {
        Totals below = child.below();
        try {
            return new Totals(
                    Math.addExact(bytes, child.size()),
                    Math.addExact(files, child.files()),
                    Math.addExact(directories, below.directories + (child.isDirectory() ? 1 : 0)),
                    Math.max(depth, 1 + below.depth),
                    Math.max(pathBytes, 1 + name.length() + below.pathBytes));
        } catch (ArithmeticException e) {
            throw new ShardproofException(
                    ErrorCode.LIMIT_EXCEEDED, "a volume's files add up to less than 8 EiB, copies included", e);
        }
    }

    public Totals minus(Entry child) {
        return new Totals(
                bytes - child.size(),
                files - child.files(),
                directories - child.below().directories - (child.isDirectory() ? 1 : 0),
                depth,
                pathBytes);
    }
}
