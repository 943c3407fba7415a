package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.books.Coins.CREDIT;
import static org.shardproof.node.Refusals.assertRefused;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.availability.Attestation;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.Certificate;
import org.shardproof.core.availability.CommitmentList;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.transaction.Input;

/** Which attestations the ledger takes, and whom it pays for them. */
class AttestationTest extends AvailabilityFixture {
    @Test
    void anAvailablePieceCostsTheChallengerItsFeeAndTheBlobberNothing() {
        AvailabilityVerdict verdict = challenge("", 0).attest(true);

        assertThat(paid(verdict, AvailabilityVerdict.Service.VOTE)).containsExactly("0.02", "0.02", "0.02", "0.02");
        assertThat(paid(verdict, AvailabilityVerdict.Service.SUBMISSION)).containsExactly("0.02");
        assertThat(net.balance(challenger)).isEqualTo(Coins.parse("9.9"));
        assertThat(net.ledger.provider(new NodeId(owner.holder(0).id())).slashed())
                .isZero();
        assertThat(owner.slot(0).state()).isEqualTo(SlotState.HEALTHY);
    }

    @Test
    void anUnavailablePieceIsSlashedRepairedAndPaysMore() {
        AvailabilityVerdict verdict = challenge("", 0).attest(false);

        // The least slash is 1. The challenger gets a tenth and its fee; of the rest, the submitter a fifth.
        assertThat(net.ledger.provider(new NodeId(owner.holder(0).id())).totalStake())
                .isEqualTo(SteppedLedger.STAKE - CREDIT);
        assertThat(net.balance(challenger)).isEqualTo(Coins.parse("10.1"));
        assertThat(paid(verdict, AvailabilityVerdict.Service.VOTE)).containsExactly("0.18", "0.18", "0.18", "0.18");
        assertThat(paid(verdict, AvailabilityVerdict.Service.SUBMISSION)).containsExactly("0.18");
        assertThat(owner.slot(0).repair().reason()).isEqualTo(RepairOrder.Reason.UNAVAILABLE_PIECE);
        assertThat(net.ledger
                        .events(new NodeId(owner.holder(0).id()))
                        .events()
                        .get(0)
                        .slashed())
                .isEqualTo(CREDIT);
    }

    @Test
    void theListCanBeFilteredToUnavailablePieces() {
        challenge("", 1).attest(true);
        AvailabilityVerdict failed = challenge("", 0).attest(false);

        assertThat(net.ledger
                        .availabilities(new Listing(true, 0, Long.MAX_VALUE, 0, 50))
                        .challenges())
                .extracting(found -> found.challenge().id())
                .containsExactly(failed.challengeId());
    }

    @Test
    void onlyIncludedVotersEarnAndFewerVotesPayTheSubmitterLess() {
        ScriptedCommittee committee = challenge("", 0);

        AvailabilityVerdict verdict = committee.submit(1, committee.votes(true, 0, 1, 3));

        assertThat(net.validators.stream()
                        .map(validator -> Coins.text(
                                net.ledger.provider(new NodeId(validator.id())).earned())))
                .containsExactly("0.02", "0.035", "0", "0.02");
        assertThat(paid(verdict, AvailabilityVerdict.Service.SUBMISSION)).containsExactly("0.015");
        assertRefused(ErrorCode.INVALID_OPERATION, () -> committee.submit(2, committee.votes(true, 0, 1, 2, 3)));
    }

    @Test
    void aValidatorThatCommittedLateEarnsNothingEvenAsTheSubmitter() {
        ScriptedCommittee committee = challenge("", 0);
        Input.AttestAvailability honest = committee.votes(false, List.of(0, 1, 2), List.of(0, 1, 2, 3));
        List<CommitmentList> lists = new ArrayList<>(honest.witnesses().subList(0, 3));
        lists.add(committee.votes(false, 0, 1, 2, 3).witnesses().get(3));

        committee.submit(3, new Input.AttestAvailability(honest.attestation(), honest.salts(), lists, null));

        assertThat(net.validators.stream()
                        .map(validator -> Coins.text(
                                net.ledger.provider(new NodeId(validator.id())).earned())))
                .containsExactly("0.18", "0.18", "0.18", "0");
    }

    @Test
    void forgedAttestationsAreRefusedAndTheChallengeThenExpiresWithNoEffect() {
        net.reopen(Map.of(Setting.AVAILABILITY_DEADLINE_ROUNDS, 12L));
        ScriptedCommittee other = challenge("", 1);
        ScriptedCommittee committee = challenge("", 0);
        String id = committee.signedChallenge.challenge().id();
        Input.AttestAvailability good = committee.votes(false, 0, 1, 2);
        Consumer<Attestation> submit = forged ->
                committee.submit(0, new Input.AttestAvailability(forged, good.salts(), good.witnesses(), null));

        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> committee.submit(0, committee.votes(false, 0, 1)));
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> committee.submit(0, committee.votes(false, 0, 1, 1)));
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                () -> submit.accept(new Attestation(
                        id, false, "", List.of(0, 1, 4), good.attestation().signature())));
        assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                () -> submit.accept(new Attestation(
                        id, false, "", List.of(0, 1, 3), good.attestation().signature())));
        assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                () -> submit.accept(new Attestation(
                        id,
                        false,
                        "",
                        List.of(0, 1, 2),
                        other.votes(false, 0, 1, 2).attestation().signature())));
        assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                () -> submit.accept(new Attestation(
                        id,
                        false,
                        "",
                        List.of(0, 1, 2),
                        committee.votes(true, 0, 1, 2).attestation().signature())));
        assertRefused(
                ErrorCode.INVALID_SIGNATURE,
                () -> committee.submit(
                        0,
                        new Input.AttestAvailability(
                                good.attestation(),
                                good.salts(),
                                Collections.nCopies(3, good.witnesses().get(0)),
                                null)));
        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(challenger, good));
        net.rounds(4);

        assertThat(committee.result()).isEqualTo(AvailabilityVerdict.Result.EXPIRED);
        assertRefused(ErrorCode.INVALID_OPERATION, () -> committee.submit(0, good));
        assertThat(net.balance(challenger)).isEqualTo(10 * CREDIT);
        assertThat(owner.slot(0).state()).isEqualTo(SlotState.HEALTHY);
        assertThat(net.ledger.providers().nodes()).allMatch(node -> node.slashed() == 0 && node.earned() == 0);
    }

    @Test
    void aCertificateHoldsOnlyAsItWasIssued() throws IOException {
        ScriptedCommittee committee = challenge("", 0);
        committee.submit(0, committee.votes(false, 0, 1, 2));
        Certificate certificate = net.ledger
                .availability(committee.signedChallenge.challenge().id())
                .certificate();
        String text = Json.text(certificate);
        Path saved = Files.writeString(
                directory.resolve("saved"), Json.pretty(certificate).replace("\n", "\r\n"), StandardCharsets.UTF_16);

        Certificate.read(saved).check(net.key.publicKey());

        assertThat(certificate.summons().blockHash())
                .isEqualTo(net.ledger
                        .chain()
                        .log()
                        .rounds(latest().round())
                        .rounds()
                        .get(0)
                        .hash());
        assertThat(certificate.time()).isEqualTo(net.clock.instant().getEpochSecond());
        assertRefused(ErrorCode.INVALID_SIGNATURE, () -> certificate.check(challenger.publicKey()));
        Map.of(
                        "\"slashed\":1",
                        "\"slashed\":2",
                        "\"time\":1",
                        "\"time\":2",
                        "\"time\":" + certificate.time(),
                        "\"time\":0",
                        "blobber-1",
                        "blobber-2",
                        "\"index\":0",
                        "\"index\":1",
                        "[0,1,2]",
                        "[0,1,3]",
                        "\"available\":false",
                        "\"available\":true",
                        certificate.attestation().signature(),
                        committee.votes(false, 0, 1, 3).attestation().signature())
                .forEach((from, to) -> assertRefused(
                        ErrorCode.INVALID_SIGNATURE,
                        () -> Json.parse(text.replace(from, to), Certificate.class)
                                .check(net.key.publicKey())));
        Files.writeString(saved, text.replace("\"format\":3", "\"format\":4"));
        assertRefused(ErrorCode.UNSUPPORTED_FORMAT, () -> Certificate.read(saved));
    }
}
