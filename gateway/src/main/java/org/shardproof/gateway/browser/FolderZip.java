package org.shardproof.gateway.browser;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.attribute.FileTime;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.tree.RawNames;
import org.shardproof.core.tree.RemotePath;

/** Streams a folder as a zip. After a failed read the zip is left without its end, so that no program takes it for whole. */
final class FolderZip extends ZipOutputStream {
    private static final int BUFFER_BYTES = 64 << 10;

    private final LiveVolume.View view;

    private FolderZip(LiveVolume.View view, OutputStream out) {
        super(new BufferedOutputStream(out, BUFFER_BYTES));
        this.view = view;
        // Compressing would take longer than sending, and most large files do not shrink.
        setLevel(Deflater.NO_COMPRESSION);
    }

    static void write(LiveVolume.View view, RemotePath path, Entry folder, String name, OutputStream out)
            throws IOException {
        FolderZip zip = new FolderZip(view, out);
        try {
            zip.add(path, folder, portable(name));
            zip.finish();
            zip.flush();
        } finally {
            zip.def.end();
        }
    }

    /** A symbolic link becomes a file that holds its target. */
    private void add(RemotePath path, Entry entry, String name) throws IOException {
        ZipEntry header = new ZipEntry(entry.isDirectory() ? name + "/" : name);
        Long modified = Row.of(name, entry).modified();
        if (modified != null) {
            header.setLastModifiedTime(FileTime.fromMillis(modified));
        }
        putNextEntry(header);
        if (entry.content() instanceof Content.File file) {
            view.read(file, path, 0, file.size(), this::write);
        } else if (entry.content() instanceof Content.Link link) {
            write(link.target().array());
        }
        closeEntry();
        Set<String> escaped = new HashSet<>();
        for (Cursor children = new Cursor(view, entry.children()); children.hasNext(); ) {
            Node.Item item = children.next();
            RemotePath child = path.child(item.key().text()).checkInVolume();
            add(child, Entry.decode(item.value()), name + "/" + nameIn(entry, child.name(), escaped));
        }
    }

    /** An escaped name may be another entry's, and a zip cannot have a name twice. */
    private String nameIn(Entry folder, String name, Set<String> escaped) {
        String free = portable(name);
        while (!free.equals(name)
                && (Directories.child(view, folder, Bytes.utf8(free)) != null || !escaped.add(free))) {
            free = "_" + free;
        }
        return free;
    }

    /** A zip's names are UTF-8, and some programs take a backslash for a slash. */
    private static String portable(String name) {
        return name.codePoints()
                .mapToObj(
                        c -> c == '\\' || RawNames.isRawByte(c) ? "%%%02X".formatted(c & 0xFF) : Character.toString(c))
                .collect(Collectors.joining());
    }
}
