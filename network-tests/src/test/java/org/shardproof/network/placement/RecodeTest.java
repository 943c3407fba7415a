package org.shardproof.network.placement;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.contentOf;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.shardproof.cli.home.Home;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Credits;
import org.shardproof.client.History;
import org.shardproof.client.Placement;
import org.shardproof.client.Progress;
import org.shardproof.client.Rental;
import org.shardproof.client.Sharing;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.live.SharedVolume;
import org.shardproof.client.volume.live.Source;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.protection.Succession;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.network.fixture.TestNetwork;
import org.shardproof.simulation.cluster.Operator;
import org.shardproof.simulation.cluster.StolenKey;
import org.shardproof.testing.TestFiles;

class RecodeTest extends RecodeFixture {
    @Test
    void historySharesTermsAndTheDefaultGoAlong() throws IOException {
        AllocationId first = owner.id();
        net.sdk(owner.wallet).createAllocation(SMALL, 1 << 20);
        write(storage, "shared/note", "one");
        storage.history().snapshot("kept");
        storage.history().setKeep(Duration.ofDays(90));
        Path large = stored("large", 700_000);
        String ticket = storage.sharing().share("shared", Sharing.ANYONE, null);
        storage.rental().extend(Duration.ofDays(100));
        storage.rental().setAutoRenew(false);
        Rental.Terms terms = storage.rental().terms();
        List<History.Version> versions = storage.history().versions();
        TestCli other = newCli();
        other.run("ls").succeeded();

        String id = newCli().run("allocation", "recode", "--data", 3, "--parity", 2, "--json")
                .json()
                .get("id")
                .asText();

        assertThat(storage.history().versions()).isEqualTo(versions);
        assertThat(storage.id()).isEqualTo(id);
        assertThat(owner.allocation().layout()).isEqualTo(WIDER);
        assertThat(storage.rental().terms())
                .extracting(Rental.Terms::size, Rental.Terms::expires, Rental.Terms::autoRenew)
                .containsExactly(terms.size(), terms.expires(), false);
        assertThat(recode(storage, WIDER)).isEqualTo(new Placement.Recoded(id, 3, 2, 0));
        other.run("allocation", "cancel", "--allocation", first, "--delete-files")
                .assertOneLineFailure("has been recoded");
        write(storage, "shared/note", "two");
        assertThat(text(holderOf(ticket), "note")).isEqualTo("two");

        awaitEndOf(first);
        assertThat(got(other, "shared/note")).isEqualTo("two");
        assertThat(newCli().run("allocation", "default", "--json")
                        .json()
                        .get("id")
                        .asText())
                .isEqualTo(id);
        other.run("ledger", "verify").succeeded();
        assertThat(text(net.sdk(owner.wallet).open(first.hex()).at("kept"), "shared/note"))
                .isEqualTo("one");
        assertThat(text(holderOf(ticket), "note")).isEqualTo("two");
        storage.sharing().revoke("shared", Sharing.ANYONE);
        assertRefused(
                ErrorCode.INVALID_AUTHTICKET, "revoked", () -> holderOf(ticket).list("/"));
        owner.stopHolders(0, 1);
        assertThat(fetched("large")).hasSameBinaryContentAs(large);
    }

    @Test
    void aPlainAllocationKeepsItsTimesThumbnailsAndTicketsAndWhatIsWrittenMeanwhile() throws IOException {
        use(net.newOwner(SMALL, AllocationOption.PLAIN));
        Path image = TestFiles.random(directory.resolve("image"), 3000);
        Path photo = TestFiles.random(directory.resolve("photo"), 300_000);
        storage.put(photo, image, "album/photo", Progress.NONE);
        storage.mkdir("empty");
        write(storage, "changed", "before");
        write(storage, "removed", "before");
        String ticket = storage.sharing().share("album", Sharing.ANYONE, null);
        recodeUntilFilled();
        write(storage, "changed", "after!");
        storage.remove("removed");
        storage.mkdir("removed");
        List<Storage.Entry> entries = storage.listAll("/");

        assertThat(recode(storage, WIDER).sent()).isEqualTo("after!".length());

        assertThat(storage.listAll("/")).isEqualTo(entries);
        assertThat(text(storage, "changed")).isEqualTo("after!");
        Storage holder = holderOf(ticket);
        holder.get("photo", directory.resolve("copy"), Progress.NONE);
        holder.getThumbnail("photo", directory.resolve("small"));
        assertThat(directory.resolve("copy")).hasSameBinaryContentAs(photo);
        assertThat(directory.resolve("small")).hasSameBinaryContentAs(image);
        assertThat(holder.id()).isEqualTo(storage.id());
        assertThatThrownBy(storage::rollback).hasMessageContaining("roll");
    }

    @Test
    @Tag("soak")
    void whatWasUploadedAndNotCommittedIsNotSentAgain() throws IOException {
        use(net.newOwner(SMALL, AllocationOption.PLAIN));
        Path file = stored("file", 300_000);
        Predicate<Transport.Exchange> uploaded = after(0, "file/upload");
        recodeUntil(uploaded.and(call -> calls(call, "writemarker/lock")));

        assertThat(recode(storage, WIDER).sent()).isZero();
        assertThat(fetched("file")).hasSameBinaryContentAs(file);
    }

    @Test
    void aRunningGatewayIsRefusedOnlyUntilTheRecodeIsFinished() {
        write(storage, "note", "one");
        try (SharedVolume gateway = net.sdk(owner.wallet).open(storage.id()).live()) {
            Entry before = gateway.latest().root();
            recodeUntilWritesStop();

            assertRefused(ErrorCode.CONFLICT, "new layout", () -> write(storage, "note", "two"));
            assertThatThrownBy(() -> copyNote(gateway, "/early")).hasMessageContaining("new layout");
            assertRefused(
                    ErrorCode.CONFLICT,
                    "new layout",
                    () -> new StolenKey(owner.clients, owner.id())
                            .record(new ObjectChange.Mkdir(new RemotePath("/raw"), "")));
            assertThat(text(storage, "note")).isEqualTo("one");
            assertThat(recode(storage, WIDER).sent()).isZero();

            write(storage, "note", "two");
            assertThat(gateway.latest().root()).isNotEqualTo(before);
            copyNote(gateway, "/late");
            assertThat(names("/")).containsExactly("late", "note");
        }
    }

    @Test
    @Tag("soak")
    void aRunningGatewayReadsTheSameBytesInTheNewLayout() throws IOException {
        byte[] bytes = Files.readAllBytes(stored("file", 500_000));
        try (SharedVolume gateway = net.sdk(owner.wallet).open(storage.id()).live()) {
            assertThat(read(gateway, "/file")).isEqualTo(bytes);

            recode(storage, WIDER);

            assertThat(read(gateway, "/file")).isEqualTo(bytes);
        }
    }

    @Test
    void withoutTheLedgerEveryHomeFindsTheAllocationThatHasTheFiles() throws IOException {
        write(storage, "note", "one");
        TestCli other = newCli();
        other.run("ls").succeeded();
        recodeUntilFilled();
        write(storage, "note", "two");
        String blobber = inUse().get(1).slot(0).url();
        net.whileLedgerIsDown(() -> assertThat(recovered("early", blobber)).isEqualTo("two"));

        recode(storage, WIDER);
        write(storage, "note", "three");

        net.ledgerNode().stop();
        assertThat(got(other, "note")).isEqualTo("three");
        assertThat(recovered("late", blobber)).isEqualTo("three");
    }

    @Test
    void tooFewBlobbersOrCreditsChangeNothingAndAnAbortLeavesTheOriginal() {
        write(storage, "note", "one");
        assertRefused(ErrorCode.TOO_FEW_BLOBBERS, "6+3 needs 9 blobbers", () -> recode(storage, new Layout(6, 3)));
        Credits credits = net.sdk(owner.wallet).credits();
        credits.send(net.operator.wallet().id(), credits.balance());
        assertRefused(ErrorCode.INSUFFICIENT_BALANCE, "credits", () -> recode(storage, WIDER));
        assertThat(owner.ledger.allocations(owner.wallet.id())).hasSize(1);

        net.ledger.execute(new Input.Issue(owner.wallet.id(), 1000 * Coins.CREDIT));
        recodeUntilWritesStop();
        assertRefused(ErrorCode.INVALID_OPERATION, "to 3+2 is under way", () -> recode(storage, new Layout(2, 2)));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "other --blobbers",
                () -> storage.placement().recode(WIDER, List.of(owner.slot(0).name()), false, Progress.NONE));
        assertRefused(ErrorCode.INVALID_OPERATION, "--abort' first", storage.rental()::end);
        assertThat(storage.placement().abortRecode()).isTrue();
        write(storage, "note", "two");
        assertThat(inUse()).extracting(Allocation::layout).containsExactly(SMALL);
    }

    @Test
    void aProtectedAllocationNeedsNoticeAndTheOriginalCanBeHadBack() {
        Duration period = Duration.ofDays(10);
        write(storage, "note", "one");
        AllocationId first = owner.id();
        Input.NewAllocation weak = Input.NewAllocation.of(
                        new Layout(1, 1),
                        1 << 20,
                        List.of(),
                        true,
                        owner.allocation().lineage().after(first))
                .with(false, true);
        AllocationId rogue =
                Json.parse(owner.ledger.execute(weak), Allocation.class).id();
        storage.protection().setPeriod(period);
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "has named it",
                () -> new StolenKey(owner.clients, rogue).record(new ObjectChange.Mkdir(new RemotePath("/done"), "")));
        assertRefused(
                ErrorCode.PROTECTED,
                "without notice",
                () -> new StolenKey(owner.clients, first).record(new ObjectChange.Mkdir(Succession.pathOf(rogue), "")));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "become a copy",
                () -> new StolenKey(owner.clients, first).record(new ObjectChange.Mkdir(Succession.COPY, "")));
        storage.placement().abortRecode();
        assertRefused(ErrorCode.PROTECTED, "without notice", () -> owner.ledger.execute(weak));
        assertRefused(ErrorCode.PROTECTED, "cannot be recoded before its notice is due", () -> recode(storage, WIDER));
        assertThat(inUse()).hasSize(1);
        net.skip(period.plusDays(1));
        net.advance(TestNetwork.ROUND.multipliedBy(2));
        recode(storage, WIDER);

        assertThat(storage.protection().period()).isEqualTo(period);
        assertThat(storage.protection().notices()).isEmpty();
        write(storage, "note", "two");
        assertThat(text(storage.at("1"), "note")).isEqualTo("one");
        TestCli cli = newCli();
        cli.run("allocation", "resume", "--allocation", first).succeeded();
        assertThat(got(cli, "note", "--allocation", first)).isEqualTo("one");
        assertThat(net.sdk(owner.wallet).allocations())
                .extracting(Storage::id)
                .containsExactly(storage.id(), first.hex());
        assertThat(got(newCli(), "note")).isEqualTo("two");
    }

    @Test
    @Tag("soak")
    void aNewLedgerKeepsTheSuccessorAndItsTicketsThoughItKnowsOfNoCancellation() {
        net.set(Setting.CANCEL_GRACE_ROUNDS, 10_000);
        write(storage, "note", "one");
        String ticket = storage.sharing().share("note", Sharing.ANYONE, null);
        String first = storage.id();
        recode(storage, new Layout(2, 2));
        recode(storage, WIDER);
        write(storage, "note", "two");
        owner.awaitConfirmed();
        net.advance(Duration.ofSeconds(30));

        PublicKey lost = net.ledgerKey;
        net.loseLedger(Wallet.generate(new Random(21)));
        net.join(Stream.of(Role.BLOBBER, Role.VALIDATOR)
                .flatMap(role -> net.nodes(role).stream())
                .toList());
        new Operator(net.operator).adoptFrom(lost, false);
        net.await(
                "the adoption", () -> net.ledger.allocations(owner.wallet.id()).size() == 3);
        new Operator(net.operator).fund(owner.wallet.id());
        use(new Owner(net, owner.wallet, net.sdk(owner.wallet).open(first)));

        assertThat(text(storage, "note")).isEqualTo("two");
        assertThat(text(holderOf(ticket), "/")).isEqualTo("two");
        assertThat(net.sdk(owner.wallet).allocations()).hasSize(1);
        recode(storage, WIDER);
        assertThat(inUse()).extracting(Allocation::layout).containsExactly(WIDER);
    }

    /** Each run dies a few requests later than the one before, and a write comes between if it can. */
    @Test
    @Tag("soak")
    void aKillAtAnyPointLosesNothing() throws IOException {
        Path large = stored("large", 700_000);
        String ticket = storage.sharing().share("large", Sharing.ANYONE, null);
        AllocationId first = owner.id();
        String written = "";
        for (int allowed = 1; inUse().stream().anyMatch(one -> one.id().equals(first)); allowed += 3) {
            AtomicInteger left = new AtomicInteger(allowed);
            try {
                recode(through(net.cutWhen(call -> left.decrementAndGet() < 0)), WIDER);
            } catch (ShardproofException e) {
                assertThat(left).as(e.getMessage()).hasValueLessThan(0);
            }
            // A dead writer's lock has to run out.
            net.advance(Duration.ofSeconds(31));
            try {
                if (allowed < 30 || allowed % 10 == 0) {
                    write(storage, "note", "after " + allowed);
                    written = "after " + allowed;
                }
            } catch (ShardproofException e) {
                assertThat(e).hasMessageContaining("new layout");
            }
            assertThat(text(net.sdk(owner.wallet).open(first.hex()), "note")).isEqualTo(written);
            assertThat(net.sdk(owner.wallet).openShared(ticket).stat("/").size())
                    .isEqualTo(700_000);
        }
        assertThat(inUse()).extracting(Allocation::layout).containsExactly(WIDER);
        assertThat(fetched("large")).hasSameBinaryContentAs(large);
    }

    private String got(TestCli cli, String remote, Object... options) {
        Path file = directory.resolve(UUID.randomUUID().toString());
        cli.run(Stream.concat(Stream.of("get", remote, file), Stream.of(options))
                        .toArray())
                .succeeded();
        return contentOf(file.toFile(), UTF_8);
    }

    private static byte[] read(SharedVolume gateway, String name) throws IOException {
        LiveVolume.View view = gateway.latest();
        RemotePath path = new RemotePath(name);
        Content.File file =
                (Content.File) Directories.require(view, view.root(), path).content();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        view.read(file, path, 0, file.size(), out::write);
        return out.toByteArray();
    }

    private static void copyNote(SharedVolume gateway, String to) {
        gateway.submit(Source.NONE, true, (workspace, none) -> {
                    workspace.update(
                            new RemotePath(to),
                            absent -> Directories.require(workspace, workspace.root(), new RemotePath("/note")));
                    return true;
                })
                .join();
    }

    private String recovered(String home, String blobber) {
        TestCli cli = new TestCli(directory.resolve(home));
        Home folder = new Home(cli.home());
        folder.create();
        WalletFile.create(folder.ownerWallet(), owner.wallet);
        cli.run("connect", blobber).succeeded();
        return got(cli, "note");
    }
}
