#include "epd/burn.h"

static json_t *list_modes_with_vcom(const struct epd_model *model)
{
    json_t *names = json_array();
    uint8_t code;
    for (enum epd_mode_kind i = 0; i < EPD_MODE_COUNT; i++)
        if (epd_mode_vcom(model, i, &code))
            json_array_append_new(names, json_string(epd_mode_names[i]));
    return names;
}

void epd_burn_explain_overrides(const struct epd_burn *burn, struct epd_buffer *out)
{
    if (burn->request.target != EPD_CAN_VCOM_PROGRAM)
        return;
    const enum epd_override override = burn->plan.overridden_by_waveform;
    if (override == EPD_OVERRIDE_YES)
        epd_buffer_printf(out,
                          "On this unit, loading a waveform from OTP replaces the burnt VCOM. ");
    else if (override == EPD_OVERRIDE_UNKNOWN)
        epd_buffer_printf(out, "It could not be found out whether loading a waveform from OTP "
                               "replaces the burnt VCOM. ");
    json_t *modes = list_modes_with_vcom(burn->records.origin.model);
    for (size_t i = 0, count = json_array_size(modes); i < count; i++)
        epd_buffer_printf(out, "%s%s%s", i ? ", " : "These modes set a VCOM of their own: ",
                          epd_json_string_at(modes, i), i + 1 == count ? ". " : "");
    json_decref(modes);
    if (out->size && burn->request.is_unverified)
        epd_buffer_printf(out,
                          "For epdctl's refreshes, store the value with \"epdctl vcom set\" too.");
    else if (out->size)
        epd_buffer_printf(
            out, "To use the value in every refresh, firmware must read it after a reset and write "
                 "it back after each waveform; for epdctl, store it with \"epdctl vcom set\".");
}

json_t *epd_burn_details(const struct epd_burn *burn)
{
    static const char *const outcomes[] = { "not-burnt", "unchanged", "dry-run",   "burnt",
                                            "mismatch",  "unknown",   "unverified" };
    const struct epd_burn_plan *plan = &burn->plan;
    /* clang-format off */
    json_t *details = json_pack("{ss ss so so ss}",
        "target", epd_feature_names[burn->request.target],
        "vpp", epd_vpp_names[burn->request.vpp],
        "old", epd_json_text(*plan->old_value ? plan->old_value : NULL),
        "new", epd_json_text(*plan->new_value ? plan->new_value : NULL),
        "outcome", outcomes[burn->outcome]);
    /* clang-format on */
    if (burn->request.target == EPD_CAN_VCOM_PROGRAM) {
        const enum epd_override override = plan->overridden_by_waveform;
        json_object_set_new(details, "overridden_by_waveform",
                            override == EPD_OVERRIDE_UNKNOWN
                                ? json_null()
                                : json_boolean(override == EPD_OVERRIDE_YES));
        if (burn->vcom_source)
            json_object_set_new(details, "vcom_source", json_string(burn->vcom_source));
        json_object_set_new(details, "modes_with_own_vcom",
                            list_modes_with_vcom(burn->records.origin.model));
    }
    if (burn->request.is_unverified)
        json_object_set_new(details, "slot",
                            json_string(burn->request.wants_spare ? "spare" : "default"));
    if (*burn->backup)
        json_object_set_new(details, "backup", epd_json_text(burn->backup));
    return details;
}

static json_t *create_record(const struct epd_burn *burn, enum epd_status status,
                             const char *message)
{
    json_t *record = epd_record_create("burn", &burn->records.origin, status, message);
    json_object_update_new(record, epd_burn_details(burn));
    return record;
}

static void tell_outcome(const struct epd_burn *burn)
{
    if (burn->on_outcome)
        burn->on_outcome(burn->ctx, burn);
}

enum epd_status epd_burn_record(const struct epd_burn *burn, enum epd_status status,
                                struct epd_error *err)
{
    if (burn->is_dry_run)
        return status;
    struct epd_claim *claim = burn->records.claim;
    json_t *record = create_record(burn, status, err->message);
    /* The log may keep us waiting, or fail. If this fails too, the outcome stays unknown. */
    if (claim && claim->has_record)
        (void)epd_claim_write(claim, record, NULL);
    tell_outcome(burn);
    status = epd_records_log(&burn->records, record, status, err);
    json_decref(record);
    if (claim && claim->has_record)
        epd_warn(burn->records.watcher,
                 "the record of this burn waits in %s; the next run that uses the log adds it",
                 claim->path);
    return status;
}

static enum epd_status record_intent(struct epd_burn *burn, struct epd_error *err)
{
    burn->outcome = EPD_BURN_UNKNOWN;
    struct epd_error loss;
    epd_error_set(&loss, "the run ended during the burn, so its outcome is unknown; %s",
                  epd_plan_remedy(&burn->plan));
    json_t *record = create_record(burn, EPD_ERR_ADAPTER, loss.message);
    const enum epd_status status = epd_claim_write(burn->records.claim, record, err);
    json_decref(record);
    if (status == EPD_OK) {
        tell_outcome(burn);
        return EPD_OK;
    }
    burn->outcome = EPD_BURN_NOT_STARTED;
    epd_error_prefix(err, "nothing was burnt, as the burn could not be recorded first: ");
    return status;
}

static enum epd_status burn_on_record(struct epd_controller *controller, struct epd_burn *burn,
                                      struct epd_error *err)
{
    EPD_TRY(epd_controller_ready_burn(controller, &burn->plan, err));
    EPD_TRY(record_intent(burn, err));
    const enum epd_status status = epd_controller_burn(controller, &burn->plan, err);
    burn->outcome = status == EPD_OK
                        ? (burn->plan.is_unverified ? EPD_BURN_UNVERIFIED : EPD_BURN_DONE)
                    : status == EPD_ERR_VERIFY ? EPD_BURN_MISMATCH
                                               : EPD_BURN_UNKNOWN;
    return status;
}

/* `own_log` has EPD_PATH_SIZE bytes. */
static enum epd_status claim_log(struct epd_burn *burn, char *own_log, struct epd_error *err)
{
    char folder[EPD_PATH_SIZE];
    if (!burn->records.log_path) {
        EPD_TRY(epd_state_folder(burn->unit.device, folder, err));
        EPD_TRY(epd_folder_create(folder, err));
        EPD_TRY(epd_path_format(own_log, err, "%s/burns.jsonl", folder));
        burn->records.log_path = own_log;
    }
    return epd_log_check(&burn->records, err);
}

static enum epd_status carry_out(struct epd_session *session, struct epd_burn *burn, char *own_log,
                                 struct epd_error *err)
{
    /* At rest while a person thinks it over. */
    EPD_TRY(epd_session_rest(
        session, epd_controller_plan_burn(&session->controller, &burn->request, &burn->plan, err),
        err));
    if (!burn->plan.script.count || burn->is_dry_run) {
        burn->outcome = burn->plan.script.count ? EPD_BURN_DRY_RUN : EPD_BURN_UNCHANGED;
        return EPD_OK;
    }
    if (!burn->plan.is_unverified &&
        epd_backup_save(&burn->unit, &burn->plan.before, burn->backup, err) != EPD_OK) {
        *burn->backup = '\0';
        return EPD_ERR_INPUT;
    }
    EPD_TRY(burn->confirm(burn->ctx, burn));
    /* Again, as the answer may have taken a while. */
    EPD_TRY(claim_log(burn, own_log, err));
    epd_session_forget_frame(session);
    return epd_session_rest(session, burn_on_record(&session->controller, burn, err), err);
}

enum epd_status epd_burn_run(struct epd_session *session, struct epd_burn *burn,
                             struct epd_error *err)
{
    char own_log[EPD_PATH_SIZE];
    struct epd_claim own_claim = { 0 };
    const struct epd_records given = burn->records;
    if (!given.claim || !given.log_path)
        burn->records.claim = &own_claim;
    const enum epd_status status =
        epd_burn_record(burn, carry_out(session, burn, own_log, err), err);
    epd_claim_release(&own_claim);
    burn->records = given;
    return status;
}
