; CLOCK.ACC: a desk accessory that tells the time.

TGETTIME equ $2c

        lea     stack,sp
        move.l  #APPL_INIT,d0
        bsr     aes
        move.w  d0,d1
        move.l  #title,addrin
        move.l  #MENU_REGISTER,d0
        bsr     aesWith

wait:   move.l  #message,addrin
        move.l  #EVNT_MESAG,d0
        bsr     aes
        cmpi.w  #AC_OPEN,message
        bne     wait

        move.w  #TGETTIME,-(sp)
        trap    #1
        addq.l  #2,sp
        move.w  d0,d3                   ; hhhhhmmm mmmsssss
        lea     time,a0
        rol.w   #5,d0
        andi.l  #31,d0
        bsr     digits
        lsr.w   #5,d3
        moveq   #63,d0
        and.w   d3,d0
        bsr     digits
        move.l  #alert,addrin
        moveq   #1,d1
        move.l  #FORM_ALERT,d0
        bsr     aesWith
        bra     wait

; Writes d0 as two digits at a0, and steps over the character behind them.
digits: divu    #10,d0
        addi.l  #$300030,d0
        move.b  d0,(a0)
        swap    d0
        move.b  d0,1(a0)
        addq.l  #3,a0
        rts

title:  dc.b    "  Clock",0
alert:  dc.b    "[1][The time is "
time:   dc.b    "00:00.][Thanks]",0
        even
