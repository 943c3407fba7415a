package org.shardproof.gateway.s3;

import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import org.shardproof.gateway.buckets.Bucket;
import org.shardproof.gateway.buckets.BucketSettings;
import org.shardproof.gateway.buckets.Lock;
import org.shardproof.gateway.buckets.Retention;
import org.shardproof.gateway.buckets.S3Error;

/** Object lock: a bucket's configuration, and each version's retention and legal hold. */
final class Locks {
    private static final String MODE = "x-amz-object-lock-mode";
    private static final String UNTIL = "x-amz-object-lock-retain-until-date";
    private static final String HOLD = "x-amz-object-lock-legal-hold";
    private static final int MOST_YEARS = 100;
    private static final int MOST_DAYS = 36_500;

    private Locks() {}

    static Lock inHeaders(S3Request request) {
        String mode = request.header(MODE);
        String until = request.header(UNTIL);
        String hold = request.header(HOLD);
        S3Error.INVALID_ARGUMENT.unless((mode == null) == (until == null), MODE + " and " + UNTIL + " go together");
        S3Error.INVALID_ARGUMENT.unless(
                mode == null || mode.matches("GOVERNANCE|COMPLIANCE"), MODE + " must be GOVERNANCE or COMPLIANCE");
        S3Error.INVALID_ARGUMENT.unless(hold == null || hold.matches("ON|OFF"), HOLD + " must be ON or OFF");
        return new Lock(
                mode == null || until == null ? null : new Retention(Retention.Mode.valueOf(mode), time(until)),
                hold == null ? null : hold.equals("ON"));
    }

    static void toHeaders(Lock lock, Reply reply) {
        Retention retention = lock.retention();
        if (retention != null) {
            reply.header(MODE, retention.mode()).header(UNTIL, Xml.time(retention.until()));
        }
        reply.header(HOLD, lock.legalHold() == null ? null : status(lock));
    }

    static void getConfiguration(Call call) throws IOException {
        BucketSettings settings = call.bucket().settings();
        S3Error.OBJECT_LOCK_CONFIGURATION_NOT_FOUND_ERROR.unless(
                settings.locking(), "The bucket has no object lock configuration");
        Xml xml = Xml.document("ObjectLockConfiguration").add("ObjectLockEnabled", "Enabled");
        BucketSettings.DefaultRetention rule = settings.defaultRetention();
        if (rule != null) {
            xml.open("Rule")
                    .open("DefaultRetention")
                    .add("Mode", rule.mode())
                    .add(rule.days() > 0 ? "Days" : "Years", rule.days() + rule.years());
        }
        call.reply().send(xml);
    }

    static void putConfiguration(Call call) throws IOException {
        XmlElement body = call.xml("ObjectLockConfiguration");
        body.require("ObjectLockEnabled").oneOf("Enabled");
        XmlElement rule = body.find("Rule");
        BucketSettings.DefaultRetention retention =
                rule == null ? null : defaultRetention(rule.require("DefaultRetention"));
        call.configure(settings -> settings.withLocking(retention));
    }

    static void getRetention(Call call) throws IOException {
        Retention retention = S3Error.NO_SUCH_OBJECT_LOCK_CONFIGURATION.ifNull(
                lockOf(call).retention(), "The version has no retention");
        call.reply()
                .send(Xml.document("Retention")
                        .add("Mode", retention.mode())
                        .add("RetainUntilDate", retention.until()));
    }

    static void putRetention(Call call) throws IOException {
        XmlElement body = call.xml("Retention");
        Retention retention = body.children().isEmpty()
                ? null
                : new Retention(mode(body), time(body.require("RetainUntilDate").text()));
        call.editObjects(
                edits -> edits.retain(call.key(), call.request().versionId(), retention, call.bypassesGovernance()));
    }

    static void getLegalHold(Call call) throws IOException {
        Lock lock = lockOf(call);
        S3Error.NO_SUCH_OBJECT_LOCK_CONFIGURATION.unless(
                lock.legalHold() != null, "The version has never had a legal hold");
        call.reply().send(Xml.document("LegalHold").add("Status", status(lock)));
    }

    static void putLegalHold(Call call) throws IOException {
        boolean held =
                call.xml("LegalHold").require("Status").oneOf("ON", "OFF").equals("ON");
        call.editObjects(edits -> edits.hold(call.key(), call.request().versionId(), held));
    }

    private static Lock lockOf(Call call) {
        Bucket bucket = call.bucket();
        bucket.settings().requireLocking();
        return bucket.require(call.key(), call.request().versionId())
                .description()
                .lock();
    }

    private static BucketSettings.DefaultRetention defaultRetention(XmlElement rule) {
        boolean inDays = rule.find("Days") != null;
        S3Error.MALFORMED_XML.unless(
                inDays == (rule.find("Years") == null), "A default retention has either days or years");
        Retention.Mode mode = mode(rule);
        int period = rule.require(inDays ? "Days" : "Years").integer();
        S3Error.INVALID_RETENTION_PERIOD.unless(
                period > 0 && period <= (inDays ? MOST_DAYS : MOST_YEARS),
                "A default retention lasts from a day to " + MOST_YEARS + " years");
        return new BucketSettings.DefaultRetention(mode, inDays ? period : 0, inDays ? 0 : period);
    }

    private static Retention.Mode mode(XmlElement parent) {
        return Retention.Mode.valueOf(parent.require("Mode").oneOf("GOVERNANCE", "COMPLIANCE"));
    }

    private static String status(Lock lock) {
        return lock.isHeld() ? "ON" : "OFF";
    }

    private static Instant time(String text) {
        String wanted = "A retention ends at a time such as 2030-01-01T00:00:00Z";
        S3Error.INVALID_ARGUMENT.unless(text.strip().matches("[0-9]{4}-.*"), wanted);
        try {
            return OffsetDateTime.parse(text.strip()).toInstant().truncatedTo(ChronoUnit.MILLIS);
        } catch (DateTimeException e) {
            throw S3Error.INVALID_ARGUMENT.because(wanted);
        }
    }
}
